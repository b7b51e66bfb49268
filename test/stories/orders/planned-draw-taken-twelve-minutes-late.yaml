story: >-
  The placer planned two draws under one number, and the first is taken at 05:12. It is not left to be drawn again unseen.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|PA|P#^EHR|||||1^QAM^X2^202603030500
      OBR|1|P#^EHR||CBC^Blood count^L
      ORC|CH|P#^EHR|||||1^^^202603030500
      OBR|1|P#^EHR||CBC^Blood count^L
      ORC|CH|P#^EHR|||||1^^^202603040500
      OBR|1|P#^EHR||CBC^Blood count^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#A^LIS||CM
      OBR|1|P#^EHR|F#A^LIS|CBC^Blood count^L|||202603030512

expect:
  oneOf:
    - orders: [ { parent: none }, { filler: F#A, status: completed }, { filler: none, status: active } ]
    - attention: [ doubt ]
