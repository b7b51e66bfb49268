story: Two tests share a placer number, and the lab reports them with its own code beside LOINC.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||19123-9^Magnesium^LN
      ORC|NW|P#^EHR
      OBR|1|||3016-3^Thyrotropin^LN
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|||MG^Mg^L^19123-9^^LN
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|||TSH^TSH^L^3016-3^^LN
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||CM
      OBR|1|||TSH^TSH^L

expect:
  orders:
    - { service: 19123-9, parent: none, status: active }
    - { service: 3016-3, parent: none, status: completed }
  attention: []
