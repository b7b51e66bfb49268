story: >-
  One message tells of both tests of a requisition in lab codes, after one had its number. No child is made.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||NA^Sodium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#A^LIS||IP
      OBR|1|P#^EHR|F#A^LIS|101^Potassium^99LAB
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#A^LIS||CM
      OBR|1|P#^EHR|F#A^LIS|101^Potassium^99LAB
      ORC|SC|P#^EHR|F#B^LIS||IP
      OBR|1|P#^EHR|F#B^LIS|102^Sodium^99LAB

expect:
  orders: [ { service: K, status: completed }, { service: NA, filler: F#B, task: in-progress } ]
