story: A late booking does not move the slot back.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||USA^Ultrasound abdomen^L
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604141100||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^RIS||SC||^^^202604171000
      OBR|1|||USA^Ultrasound abdomen^L
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604141000||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^RIS||SC||^^^202604151000
      OBR|1|||USA^Ultrasound abdomen^L

expect:
  orders: [ { when: 2026-04-17T10:00:00-05:00 } ]
