story: A doctor's id comes again with wholly other names, and the second order names its own doctor.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#A^EHR||||||||||D#^HEALER^KIM
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#B^EHR||||||||||D#^LOCUM^ARI
      OBR|1|||TSH^Thyrotropin^L

expect:
  orders:
    - { service: MG, requester: HEALER }
    - { service: TSH, requester: { contains: LOCUM } }
  warnings: { contains: D# }
