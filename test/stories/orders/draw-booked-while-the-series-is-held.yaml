story: >-
  The lab books a draw while the placer holds the series. That draw is held too, or a doubt.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR|||||1^Q6H^X3^202603021000
      OBR|1|P#^EHR||TROP^Troponin^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|HD|P#^EHR
      OBR|1|P#^EHR||TROP^Troponin^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#B^LIS||SC||^^^202603021600
      OBR|1|P#^EHR|F#B^LIS|TROP^Troponin^L

expect:
  oneOf:
    - orders: [ { parent: none, status: on-hold }, { parent: TROP, status: on-hold, optional: true } ]
    - attention: [ doubt ]
