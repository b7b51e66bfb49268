story: The lab gives two patients one accession on one day. The second placer number finds its own
  order, and the first order is left alone, as a doubt.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#B^^^HOSP^MR||POE^LOU||19510707|M
      ORC|NW|P#A^EHR
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#B^^^HOSP^MR||POE^LOU||19510707|M
      ORC|SC|P#A^EHR|F#^LIS||IP
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#B^EHR
      OBR|1|||TSH^Thyrotropin^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140940||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#B^EHR|F#^LIS||CM
      OBR|1|||TSH^Thyrotropin^L

expect:
  orders: [ { patient: M#B, task: in-progress }, { patient: M#, status: completed } ]
  attention: [ { kind: doubt } ]
