story: The status of the first tube fails, the second tube is started, and the retried status does
  not make the first tube current again.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#A^LIS||SC
      OBR|1|||MG^Magnesium^L
  - note: This birth date is not yet that of the Patient.
    from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640922|F
      ORC|SC|P#^EHR|F#A^LIS||IP
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140940||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#B^LIS||IP
      OBR|1|||MG^Magnesium^L
  - expect:
      failed: [ { cause: patient-mismatch, message: C#-3 } ]
  - edit: Patient?identifier=M#
    set: { birthDate: 1964-09-22 }
  - retry: C#-3

expect:
  orders: [ { filler: F#B, oldFiller: F#A, task: in-progress } ]
