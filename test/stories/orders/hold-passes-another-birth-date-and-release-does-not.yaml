story: With another birth date the placer's hold applies, as a doubt, and its release fails.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640922|F
      ORC|HD|P#^EHR
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640922|F
      ORC|RL|P#^EHR
      OBR|1|||MG^Magnesium^L

expect:
  orders: [ { status: on-hold } ]
  patients: [ { birthDate: 1964-02-29 } ]
  failed: [ { cause: patient-mismatch, message: C#-3 } ]
  attention: [ { kind: doubt, numbers: { contains: P# } } ]
