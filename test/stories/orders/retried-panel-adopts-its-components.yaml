story: A panel's order fails, the lab completes its components, and the retried order is not left
  open unseen.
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
      ORC|NW|P#^EHR
      OBR|1|||LIP^Lipid panel^L
  - expect:
      failed: [ patient-mismatch ]
  - edit: Patient?identifier=M#
    set: { birthDate: 1964-02-29 }
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||CM
      OBR|1|||CHOL^Cholesterol^L
      ORC|SC|P#^EHR|F#^LIS||CM
      OBR|1|||TG^Triglycerides^L
  - retry: C#-1

expect:
  oneOf:
    - orders: { contains: { service: LIP, status: completed } }
    - attention: { contains: { kind: doubt } }
