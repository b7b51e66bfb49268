story: >-
  The RIS schedules one of two ordered exams in its own code and words. No third order is made unseen.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||CT1^CT head^L
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||KNEE^Knee X-ray^L
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR|F#A^LIS||SC
      OBR|1|P#^EHR|F#A^LIS|7001^HEAD CT WO^99RIS

expect:
  oneOf:
    - orders: [ { service: CT1 }, { service: KNEE } ]
    - attention: [ doubt ]
  failed: [ { cause: ambiguous-order, optional: true } ]
