story: An engine stamps one name on all messages. Its OC is the filler's own stop, which its next
  status undoes.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|ENGINE|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||USA^Ultrasound abdomen^L
  - from: EHR
    hl7: |
      MSH|^~\&|ENGINE|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|||USA^Ultrasound abdomen^L
  - from: EHR
    hl7: |
      MSH|^~\&|ENGINE|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|OC|P#^EHR|F#^LIS
      OBR|1|||USA^Ultrasound abdomen^L
  - from: EHR
    hl7: |
      MSH|^~\&|ENGINE|HOSP|GW|HOSP|202604140940||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|||USA^Ultrasound abdomen^L

expect:
  orders: [ { status: active, task: accepted } ]
  attention: []
