story: The lab writes 0 for the placer number of two patients' orders. Neither blocks the other, and
  a cancel goes by the accession.
site: inbound

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SN|0|F#A^LIS
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#B^^^HOSP^MR||POE^LOU||19510707|M
      ORC|SN|0|F#B^LIS
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#B^^^HOSP^MR||POE^LOU||19510707|M
      ORC|OC|0|F#B^LIS
      OBR|1|||MG^Magnesium^L

expect:
  orders:
    - { patient: M#, placer: "0", status: active }
    - { patient: M#B, placer: "0", status: revoked }
  attention: []
