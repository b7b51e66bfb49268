story: Behind one engine the lab's clock is an hour ahead, which does not make the doctor's change
  late.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|ENGINE|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||^^^^^R
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|ENGINE|HOSP|GW|HOSP|202604141015||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|ENGINE|HOSP|GW|HOSP|202604140920||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR|||||^^^^^S
      OBR|1|||MG^Magnesium^L

expect:
  orders: [ { priority: stat } ]
  attention: []
