story: Three days after a test ended, its NW comes again with only ORC-9 new. That is no new order,
  and a person is asked to look.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      PV1|1|I|||||||||||||||||V#
      ORC|NW|P#^EHR|||||||202604140910
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||CM
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604170900||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      PV1|1|I|||||||||||||||||V#
      ORC|NW|P#^EHR|||||||202604170900
      OBR|1|||MG^Magnesium^L

expect:
  orders: [ { status: completed } ]
  attention: [ { kind: doubt, numbers: { contains: P# } } ]
