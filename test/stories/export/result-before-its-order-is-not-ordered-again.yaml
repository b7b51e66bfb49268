story: The lab's result comes before the EHR's order. The lab does not get the order, and the EHR
  hears that it is complete.
site: hub
config:
  feeds: { ehr: { adt: true }, lis: { results: reports } }

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100100||ORU^R01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|RE|P#^EHR|F#^LIS
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||||||||||||||||||||F
      OBX|1|NM|K^Potassium^L||4.1|mmol/L|||||F
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L

expect:
  orders: [ { status: completed } ]
  heard:
    LIS: []
    EHR: [ { ORC-1: SC, ORC-3.1: F#, ORC-5: CM } ]
