story: Radiology's booking moves the order, and the time in its later IP does not.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||OMG^O19|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||^^^202604150800
      OBR|1|||USA^Ultrasound abdomen^L
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140920||OMG^O19|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^RIS||SC||^^^202604161000
      OBR|1|||USA^Ultrasound abdomen^L
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140930||OMG^O19|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^RIS||IP||^^^202604161025
      OBR|1|||USA^Ultrasound abdomen^L

expect:
  orders: [ { when: 2026-04-16T10:00:00-05:00, task: in-progress } ]
  attention: []
