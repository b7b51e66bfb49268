story: >-
  Both knees get one filler number, announced one at a time. The stop of the right one stops only that.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||KNEE^Knee X-ray^L|||||||||||||||||||||||||||||||||||||||||LT
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||KNEE^Knee X-ray^L|||||||||||||||||||||||||||||||||||||||||RT
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|P#^EHR|F#^LIS|KNEE^Knee X-ray^L|||||||||||||||||||||||||||||||||||||||||LT
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|OC|P#^EHR|F#^LIS||CA
      OBR|1|P#^EHR|F#^LIS|KNEE^Knee X-ray^L|||||||||||||||||||||||||||||||||||||||||RT

expect:
  orders: [ { details: LT, status: active }, { details: RT, status: revoked } ]
