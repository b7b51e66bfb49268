story: The lab's XX moves the start of a series and calls it once only, and its first draw is still
  just a child.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||1^Q4H^X3^202604141000
      OBR|1|||LAC^Lactate^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XX|P#^EHR|||||1^ONCE^^202604141100
      OBR|1|||LAC^Lactate^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604141130||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#A^LIS||CM
      OBR|1|||LAC^Lactate^L|||202604141100

expect:
  orders:
    - { parent: none, status: active, when: 2026-04-14T11:00:00-05:00 }
    - { parent: LAC, status: completed }
  attention: []
