story: One panel loses both components and is revoked. Another loses one, and completes with the
  other.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#A^EHR
      OBR|1|||LIP^Lipid panel^L
      ORC|NW|P#B^EHR
      OBR|1|||LIP^Lipid panel^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#A^EHR|F#A^LIS||IP
      OBR|1|||CHOL^Cholesterol^L
      ORC|SC|P#A^EHR|F#A^LIS||IP
      OBR|1|||TG^Triglycerides^L
      ORC|SC|P#B^EHR|F#B^LIS||IP
      OBR|1|||CHOL^Cholesterol^L
      ORC|SC|P#B^EHR|F#B^LIS||IP
      OBR|1|||TG^Triglycerides^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|OC|P#A^EHR|F#A^LIS
      OBR|1|||CHOL^Cholesterol^L
      ORC|SC|P#B^EHR|F#B^LIS||CM
      OBR|1|||CHOL^Cholesterol^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140940||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|OC|P#A^EHR|F#A^LIS
      OBR|1|||TG^Triglycerides^L
      ORC|OC|P#B^EHR|F#B^LIS
      OBR|1|||TG^Triglycerides^L

expect:
  orders:
    contains:
      - { service: LIP, placer: P#A, status: revoked }
      - { service: LIP, placer: P#B, status: completed }
  attention: []
