story: The lab books a test that the EHR has cancelled. The EHR hears of it and cancels again, and
  that cancel reaches the lab.
site: hub

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|CA|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|CA|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100500||ORM^O01|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|CR|P#^EHR|F#^LIS
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L

expect:
  attention: []
  orders: [ { status: revoked } ]
  heard:
    LIS: [ NW, CA, { ORC-1: CA, ORC-3.1: F# } ]
    EHR: [ { ORC-1: SC, ORC-5: SC } ]
