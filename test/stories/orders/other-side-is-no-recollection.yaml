story: >-
  The RIS completes the right knee before its NW has come. The left knee stays open.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||KNEE^Knee X-ray^L|||||||||||||||||||||||||||||||||||||||||LT
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#A^LIS||SC
      OBR|1|P#^EHR|F#A^LIS|KNEE^Knee X-ray^L|||||||||||||||||||||||||||||||||||||||||LT
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#B^LIS||CM
      OBR|1|P#^EHR|F#B^LIS|KNEE^Knee X-ray^L|||||||||||||||||||||||||||||||||||||||||RT
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||KNEE^Knee X-ray^L|||||||||||||||||||||||||||||||||||||||||RT

expect:
  orders: [ { details: LT, status: active }, { details: RT, status: completed } ]
