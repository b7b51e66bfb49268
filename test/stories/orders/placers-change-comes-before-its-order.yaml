story: The placer's change overtakes its order, and the older NW does not undo it.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604141000||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR|||||^^^^^S
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140900||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||^^^^^R|||||D#^HEALER^KIM
      OBR|1|||MG^Magnesium^L

expect:
  orders: [ { priority: stat, requester: HEALER } ]
