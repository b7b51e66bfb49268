story: The first of two draws fails and is retried after the second, and then the series is
  complete.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||1^Q4H^X2^202604141000
      OBR|1|||LAC^Lactate^L
  - note: This birth date is not yet that of the Patient.
    from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604141030||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640922|F
      ORC|SC|P#^EHR|F#A^LIS||CM
      OBR|1|||LAC^Lactate^L|||202604141000
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604141430||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#B^LIS||CM
      OBR|1|||LAC^Lactate^L|||202604141400
  - expect:
      orders: { contains: { parent: none, status: active } }
      failed: [ patient-mismatch ]
  - edit: Patient?identifier=M#
    set: { birthDate: 1964-09-22 }
  - retry: C#-2

expect:
  orders:
    - { parent: none, status: completed }
    - { parent: LAC, filler: F#A, status: completed }
    - { parent: LAC, filler: F#B, status: completed }
  attention: []
