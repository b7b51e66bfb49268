story: An ORU has each ORC after its OBR, as an OUL has. No result moves to the next order.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302113000||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302123000||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||NA^Sodium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302133000||ORU^R01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#A^EHR|F#A^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021100|||F
      ORC|RE|P#A^EHR
      OBX|1|NM|K^Potassium^L||5|mmol/L|||||F
      OBR|1|P#B^EHR|F#B^LIS|NA^Sodium^L|||202603021015|||||||||||||||202603021100|||F
      ORC|RE|P#B^EHR
      OBX|1|NM|NA^Sodium^L||140||||||F

expect:
  reports:
    - { order: K, results: [ K ] }
    - { order: NA, results: [ NA ] }
  attention: []
