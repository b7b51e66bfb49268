story: An engine stamps one name on all messages, and the reflex that it reports is still a child.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|ENGINE|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||TSH^Thyrotropin^L
  - from: EHR
    hl7: |
      MSH|^~\&|ENGINE|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||CM
      OBR|1|||TSH^Thyrotropin^L
  - from: EHR
    hl7: |
      MSH|^~\&|ENGINE|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|||FT4^Free thyroxine^L|||||||G

expect:
  orders:
    - { service: TSH, parent: none, status: completed }
    - { service: FT4, parent: TSH, task: in-progress }
  attention: []
