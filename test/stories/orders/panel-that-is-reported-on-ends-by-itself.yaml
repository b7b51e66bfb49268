story: The lab reports a panel and its two components. The panel is no child, and stays open when
  both are done.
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
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|||LIP^Lipid panel^L
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|||CHOL^Cholesterol^L
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|||TG^Triglycerides^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||CM
      OBR|1|||CHOL^Cholesterol^L
      ORC|SC|P#^EHR|F#^LIS||CM
      OBR|1|||TG^Triglycerides^L
  - expect:
      orders: { contains: { service: LIP, status: active } }
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140940||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||CM
      OBR|1|||LIP^Lipid panel^L

expect:
  orders:
    - { service: LIP, parent: none, status: completed }
    - { service: CHOL, parent: LIP, status: completed }
    - { service: TG, parent: LIP, status: completed }
  attention: []
