story: After a birth date is corrected, a new order with the former one fails.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640922|F
      ORC|NW|P#A^EHR
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#B^EHR
      OBR|1|||TSH^Thyrotropin^L
  - confirm: M#
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640922|F
      ORC|NW|P#C^EHR
      OBR|1|||LAC^Lactate^L

expect:
  orders: [ { service: MG }, { service: TSH } ]
  patients: [ { birthDate: 1964-02-29 } ]
  failed: [ { cause: patient-mismatch, message: C#-3 } ]
