story: The EHR and the lab write 0 for the filler number until there is one, and later 0 again.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#A^EHR|0^LIS
      OBR|1|||MG^Magnesium^L
      ORC|NW|P#B^EHR|0^LIS
      OBR|1|||TSH^Thyrotropin^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#A^EHR|0^LIS||SC
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#A^EHR|F#^LIS||IP
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140940||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|CA|P#A^EHR|0^LIS
      OBR|1|||MG^Magnesium^L

expect:
  orders: [ { service: MG, status: revoked, oldFiller: none }, { service: TSH, status: active, task: requested } ]
  attention: []
