story: >-
  The lab stamps its own authority on the placer number of a requisition of two tests.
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
      ORC|SC|P#^LAB|F#A^LIS||CM
      OBR|1|P#^LAB|F#A^LIS|K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^LAB|F#B^LIS||CM
      OBR|1|P#^LAB|F#B^LIS|NA^Sodium^L

expect:
  orders: [ { service: K, status: completed }, { service: NA, status: completed } ]
