story: A change fails, a newer one replaces the diagnosis and the note, and the retried one restores
  neither.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||MG^Magnesium^L
      DG1|1||E83.4^^I10
  - note: This birth date is not yet that of the Patient.
    from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640922|F
      ORC|XO|P#^EHR|||||^^^^^S
      OBR|1|||MG^Magnesium^L
      NTE|1||Call ward 4
      DG1|1||R25.2^^I10
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR
      OBR|1|||MG^Magnesium^L
      NTE|1||Call ward 7
      DG1|1||N18.4^^I10
  - expect:
      failed: [ { cause: patient-mismatch, message: C#-2 } ]
  - edit: Patient?identifier=M#
    set: { birthDate: 1964-09-22 }
  - retry: C#-2

expect:
  orders: [ { priority: stat, reasons: [ N18.4 ], notes: { contains: ward 7, lacks: ward 4 } } ]
