story: Each draw of a repeating panel is reported as two components, and the series stays open after
  the first.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||1^Q4H^X2^202604141000
      OBR|1|||LIP^Lipid panel^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604141030||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#A^LIS||CM
      OBR|1|||CHOL^Cholesterol^L|||202604141000
      ORC|SC|P#^EHR|F#A^LIS||CM
      OBR|1|||TG^Triglycerides^L|||202604141000

expect:
  orders: { contains: { service: LIP, parent: none, status: active } }
  attention: []
