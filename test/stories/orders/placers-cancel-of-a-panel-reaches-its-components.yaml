story: The placer cancels a panel whose components are booked and in progress, and only the booked
  one stops.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||LIP^Lipid panel^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|||CHOL^Cholesterol^L
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|||TG^Triglycerides^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|CA|P#^EHR
      OBR|1|||LIP^Lipid panel^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140940||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|||CHOL^Cholesterol^L

expect:
  orders:
    - { service: LIP, status: revoked }
    - { service: CHOL, status: revoked }
    - { service: TG, status: active }
