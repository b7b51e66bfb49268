story: The lab's first message cancels under another code and other words, so it fails and the order
  stays.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||19123-9^Magnesium^LN
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|OC|P#^EHR|F#^LIS
      OBR|1|||PHOS^Phosphate^L

expect:
  orders: [ { service: 19123-9, status: active } ]
  failed: [ ambiguous-order ]
