story: A new accession under the number of a completed order, or of one that the placer cancelled,
  changes neither.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#A^EHR
      OBR|1|||MG^Magnesium^L
      ORC|NW|P#B^EHR
      OBR|1|||TSH^Thyrotropin^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#A^EHR|F#A^LIS||CM
      OBR|1|||MG^Magnesium^L
      ORC|SC|P#B^EHR|F#B^LIS||SC
      OBR|1|||TSH^Thyrotropin^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|CA|P#B^EHR
      OBR|1|||TSH^Thyrotropin^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140940||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#A^EHR|F#C^LIS||IP
      OBR|1|||MG^Magnesium^L
      ORC|SC|P#B^EHR|F#D^LIS||IP
      OBR|1|||TSH^Thyrotropin^L

expect:
  orders:
    contains:
      - { filler: F#A, oldFiller: none, status: completed }
      - { filler: F#B, oldFiller: none, status: revoked }
