story: A restored server gives an order's id to another patient's order. That one is placed under
  its own number, and the first is a doubt.
site: apps

steps:
  - write:
      - resourceType: Patient
        id: patient-#
        identifier: [ { type: { coding: [ { system: http://terminology.hl7.org/CodeSystem/v2-0203, code: MR } ] }, system: https://example.org/mrn, value: M# } ]
        name: [ { family: TEST, given: [ PAT ] } ]
        gender: female
        birthDate: 1970-01-01
      - resourceType: ServiceRequest
        id: order-#
        identifier: [ { type: { coding: [ { system: http://terminology.hl7.org/CodeSystem/v2-0203, code: PLAC } ] }, system: https://example.org/placer, value: P#A } ]
        status: active
        intent: order
        category: [ { coding: [ { system: http://snomed.info/sct, code: '108252007' } ] } ]
        code: { coding: [ { system: urn:ordergate:codes:L, code: K } ] }
        subject: { reference: Patient/patient-# }
  - write:
      - resourceType: Patient
        id: patient-#b
        identifier: [ { type: { coding: [ { system: http://terminology.hl7.org/CodeSystem/v2-0203, code: MR } ] }, system: https://example.org/mrn, value: M#B } ]
        name: [ { family: OTHER, given: [ PAT ] } ]
        gender: female
        birthDate: 1980-02-02
      - resourceType: ServiceRequest
        id: order-#
        identifier: [ { type: { coding: [ { system: http://terminology.hl7.org/CodeSystem/v2-0203, code: PLAC } ] }, system: https://example.org/placer, value: P#B } ]
        status: active
        intent: order
        category: [ { coding: [ { system: http://snomed.info/sct, code: '108252007' } ] } ]
        code: { coding: [ { system: urn:ordergate:codes:L, code: MG } ] }
        subject: { reference: Patient/patient-#b }
  - edit: ServiceRequest?identifier=P#B
    set: { status: revoked }

expect:
  heard:
    LIS about P#A: [ NW ]
    LIS about P#B: [ { ORC-1: NW, PID-3.1: M#B }, CA ]
  attention: [ { kind: doubt, numbers: { contains: P#A } } ]
