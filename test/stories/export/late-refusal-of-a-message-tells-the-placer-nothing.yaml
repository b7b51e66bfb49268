story: The lab commits the EHR's order and later rejects the message. It fails, the EHR hears
  nothing, and the order stays active.
site: hub

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ACK^O01|C#-2|P|2.5.1
      MSA|AE|<LIS MSH-10>|Unknown test code

expect:
  failed: [ { text: { contains: Unknown test code } } ]
  orders: [ { status: active } ]
  heard: { LIS: [ NW ], EHR: [] }
  attention: []
