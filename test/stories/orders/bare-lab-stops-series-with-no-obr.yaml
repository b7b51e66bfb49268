story: >-
  With bare numbers, the lab discontinues a series with no OBR, while one draw is done.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#|||||1^Q6H^X3^202603021000
      OBR|1|P#||TROP^Troponin^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|LAB|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#|F#A||CM
      OBR|1|P#|F#A|TROP^Troponin^L|||202603021000
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|LAB|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|OD|P#|||DC

expect:
  orders: [ { parent: none, status: revoked }, { parent: TROP, status: completed } ]
