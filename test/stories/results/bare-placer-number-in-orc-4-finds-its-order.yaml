story: The laboratory sends the placer number in ORC-4, and leaves out its authority.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302113000||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302123000||ORU^R01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|RE||F#^LIS|P#
      OBR|1||F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021100|||F
      OBX|1|NM|K^Potassium^L||5|mmol/L|||||F

expect:
  orders: [ { status: completed } ]
  reports: [ { order: K } ]
  attention: []
