story: The only report under the accession is the cancelled one. The final has no placer number, and gets a
  report of its own.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302113000||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302123000||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|CA|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302133000||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302143000||ORU^R01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021100|||X
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302153000||ORM^O01|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#B^EHR|F#^LIS||IP
      OBR|1|P#B^EHR|F#^LIS|K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302163000||ORU^R01|C#-6|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1||F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021300|||F
      OBX|1|NM|K^Potassium^L||5|mmol/L|||||F
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302173000||ORU^R01|C#-7|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1||F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021300|||F
      OBX|1|NM|K^Potassium^L||5|mmol/L|||||F

expect:
  orders:
    - { placer: P#, status: revoked }
    - { placer: P#B, status: completed }
  reports:
    - { status: cancelled, order: [ { placer: P# } ] }
    - { status: final, order: [ { placer: P#B } ], results: [ { value: 5 } ] }
  attention: []
