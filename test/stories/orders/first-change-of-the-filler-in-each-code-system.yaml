story: The lab's first word on two orders is XX. Another LOINC code changes the service, and a code
  of its own does not.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#A^EHR
      OBR|1|||19123-9^Magnesium^LN
      ORC|NW|P#B^EHR
      OBR|1|||19123-9^Magnesium^LN
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XX|P#A^EHR|F#A^LIS
      OBR|1|||2601-3^Magnesium, molar^LN
      ORC|XX|P#B^EHR|F#B^LIS
      OBR|1|||MG^Magnesium^L

expect:
  orders: [ { placer: P#A, service: 2601-3 }, { placer: P#B, service: 19123-9 } ]
  attention: []
