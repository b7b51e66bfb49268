story: An app moves an open order to another patient, and later cancels it. That is a doubt, and
  the cancel names the patient that the lab knows.
site: apps

steps:
  - write:
      - resourceType: Patient
        id: patient-#
        identifier: [ { type: { coding: [ { system: http://terminology.hl7.org/CodeSystem/v2-0203, code: MR } ] }, system: https://example.org/mrn, value: M# } ]
        name: [ { family: TEST, given: [ PAT ] } ]
        gender: female
        birthDate: 1970-01-01
      - resourceType: Patient
        id: patient-#b
        identifier: [ { type: { coding: [ { system: http://terminology.hl7.org/CodeSystem/v2-0203, code: MR } ] }, system: https://example.org/mrn, value: M#B } ]
        name: [ { family: OTHER, given: [ PAT ] } ]
        gender: female
        birthDate: 1980-02-02
      - resourceType: ServiceRequest
        id: order-#
        identifier: [ { type: { coding: [ { system: http://terminology.hl7.org/CodeSystem/v2-0203, code: PLAC } ] }, system: https://example.org/placer, value: P# } ]
        status: active
        intent: order
        category: [ { coding: [ { system: http://snomed.info/sct, code: '108252007' } ] } ]
        code: { coding: [ { system: urn:ordergate:codes:L, code: K } ] }
        subject: { reference: Patient/patient-# }
  - edit: ServiceRequest?identifier=P#
    set: { subject: { reference: Patient/patient-#b } }
  - edit: ServiceRequest?identifier=P#
    set: { status: revoked }

expect:
  heard: { LIS: [ NW, { ORC-1: CA, ORC-2.1: P#, PID-3.1: M# } ] }
  attention: [ { kind: doubt, numbers: { contains: P# } } ]
