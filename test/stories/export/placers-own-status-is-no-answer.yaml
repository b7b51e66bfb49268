story: The EHR marks its new order as scheduled, and then changes it. The lab has said nothing,
  which needs attention.
site: hub
config: { destinations: { to-lis: { acceptWithin: 1s } } }

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR|||SC
      OBR|1|P#^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|XO|P#^EHR|||||^^^^^S
      OBR|1|P#^EHR||K^Potassium^L
  - wait: 3

expect:
  attention: [ { kind: unanswered, numbers: { contains: P# } } ]
  heard:
    LIS: [ NW, XO ]
    EHR: []
