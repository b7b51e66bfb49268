story: Two cultures are ordered as a quantity. Each draw is a child with its own specimen, and the
  second completes the order.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||2
      OBR|1|||BC^Blood culture^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#A^LIS||CM
      OBR|1|||BC^Blood culture^L|||202604140912
  - expect:
      orders: [ { parent: none, status: active }, { filler: F#A, status: completed } ]
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#B^LIS||CM
      OBR|1|||BC^Blood culture^L|||202604140922

expect:
  orders:
    - { parent: none, status: completed }
    - { parent: BC, filler: F#A, specimens: [ { collected: 2026-04-14T09:12:00-05:00 } ] }
    - { parent: BC, filler: F#B, specimens: [ { collected: 2026-04-14T09:22:00-05:00 } ] }
  attention: []
