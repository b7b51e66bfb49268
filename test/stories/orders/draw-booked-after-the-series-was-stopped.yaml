story: The lab books a draw of a series that the placer has discontinued, and no open order comes of
  it unseen.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||1^Q4H^X2^202604141000
      OBR|1|||LAC^Lactate^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604141030||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#A^LIS||CM
      OBR|1|||LAC^Lactate^L|||202604141000
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604141040||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|DC|P#^EHR
      OBR|1|||LAC^Lactate^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604141050||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#B^LIS||SC||^^^202604141400
      OBR|1|||LAC^Lactate^L

expect:
  oneOf:
    - orders: { lacks: { status: active } }
    - attention: { contains: { kind: doubt } }
