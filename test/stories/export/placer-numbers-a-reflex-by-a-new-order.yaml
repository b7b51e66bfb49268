story: The EHR answers the SN of a reflex test with an NW of its own. The lab gets the number, and
  the test is not ordered twice.
site: hub

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#R^LIS||SC
      OBR|1|P#^EHR|F#R^LIS|MG^Magnesium^L|||||||G
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#R^EHR|F#R^LIS
      OBR|1|P#R^EHR|F#R^LIS|MG^Magnesium^L

expect:
  attention: []
  orders: [ K, MG ]
  heard:
    LIS: [ NW, { ORC-1: NA, ORC-2.1: P#R, ORC-3.1: F#R } ]
    EHR: [ SC, SN ]
