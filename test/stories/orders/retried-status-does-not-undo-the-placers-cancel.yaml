story: The lab's booking fails, the placer cancels, and the retried booking adds its number and
  reopens nothing.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||MG^Magnesium^L
  - note: This birth date is not yet that of the Patient.
    from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640922|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|CA|P#^EHR
      OBR|1|||MG^Magnesium^L
  - expect:
      failed: [ { cause: patient-mismatch, message: C#-2 } ]
  - edit: Patient?identifier=M#
    set: { birthDate: 1964-09-22 }
  - retry: C#-2

expect:
  orders: [ { status: revoked, filler: F# } ]
