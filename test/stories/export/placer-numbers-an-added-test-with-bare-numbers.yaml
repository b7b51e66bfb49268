story: Neither side names an authority. The EHR answers the SN of the lab's test with an NW, which
  is that test and no second one.
site: hub

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SN||F#
      OBR|1||F#|K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#|F#
      OBR|1|P#|F#|K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|CA|P#
      OBR|1|P#||K^Potassium^L

expect:
  attention: []
  orders: [ { status: revoked } ]
  heard:
    LIS: [ { ORC-1: NA, ORC-2.1: P# }, CA ]
    EHR: [ SN ]
