story: One order is refused and another is cancelled, and each Task has the reason.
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
      ORC|UA|P#A^EHR||||||||||||||^Not offered here
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|CA|P#B^EHR||||||||||||||DUP^Ordered twice^L
      OBR|1|||TSH^Thyrotropin^L

expect:
  orders:
    - { service: MG, task: { status: rejected, reason: { contains: Not offered } } }
    - { service: TSH, task: { status: cancelled, reason: { contains: Ordered twice } } }
