story: The lab's completion in its own code comes before two tests under that number, and completes
  neither.
site: inbound

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||CM
      OBR|1|||X17^MG SERUM^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||19123-9^Magnesium^LN
      ORC|NW|P#^EHR
      OBR|1|||TSH^Thyrotropin^L

expect:
  orders:
    - { service: X17, status: completed }
    - { service: 19123-9, status: active }
    - { service: TSH, status: active }
