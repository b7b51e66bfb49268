story: An order fails, the lab starts it in its own code, and the retried order brings its code and
  doctor, and leaves the progress.
site: inbound

steps:
  - write:
      - resourceType: Patient
        id: patient-#
        identifier: [ { system: https://example.org/mrn, value: M# } ]
        name: [ { family: ROE, given: [ JAN ] } ]
        gender: female
        birthDate: 1964-09-22
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||^^^^^S|||||D#^HEALER^KIM
      OBR|1|||19123-9^Magnesium^LN
  - expect:
      failed: [ patient-mismatch ]
  - edit: Patient?identifier=M#
    set: { birthDate: 1964-02-29 }
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||IP||^^^^^R|||||D#B^BENCH^SAM
      OBR|1|||MG^Magnesium^L
  - retry: C#-1

expect:
  orders:
    - { service: { contains: 19123-9 }, priority: stat, requester: HEALER, task: in-progress }
  attention: []
