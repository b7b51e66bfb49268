story: A test is ordered again under its old accession, and a status with only the accession means
  the open order.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#A^EHR
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#A^EHR|F#^LIS||SC
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|CA|P#A^EHR
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140940||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#B^EHR
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140950||ORM^O01|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#B^EHR|F#^LIS||IP
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604141000||ORM^O01|C#-6|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC||F#^LIS||CM
      OBR|1|||MG^Magnesium^L

expect:
  orders: [ { placer: P#A, status: revoked }, { placer: P#B, status: completed } ]
  attention: []
