story: >-
  With bare numbers, a second test is reported before its NW.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#
      OBR|1|P#||K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|LAB|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#|F#A||IP
      OBR|1|P#|F#A|K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|LAB|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#|F#B||IP
      OBR|1|P#|F#B|NA^Sodium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#
      OBR|1|P#||NA^Sodium^L

expect:
  orders: [ { service: K }, { service: NA, task: in-progress } ]
