story: The EHR marks each new order as scheduled. One with no category still has no filler, and
  needs attention.
site: departments

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR|||SC
      OBR|1|P#^EHR||K^Potassium^L

expect:
  attention: [ { kind: unrouted, numbers: { contains: P# } } ]
  heard:
    LIS: []
    RIS: []
    EHR: []
