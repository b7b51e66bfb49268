story: The lab's cancel in its own code comes before the order, which joins it and stays cancelled,
  as a doubt.
site: inbound

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|OC|P#^EHR|F#^LIS
      OBR|1|||X17^MG SERUM^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR||||||||||D#^HEALER^KIM
      OBR|1|||19123-9^Magnesium^LN

expect:
  orders: [ { service: { contains: 19123-9 }, status: revoked, requester: HEALER } ]
  attention: [ { kind: doubt, numbers: { contains: P# } } ]
