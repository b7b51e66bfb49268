story: An app hands an order from one Task to another, and drops a reminder. The order is
  cancelled at the lab only when its last Task is.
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
        identifier: [ { type: { coding: [ { system: http://terminology.hl7.org/CodeSystem/v2-0203, code: PLAC } ] }, system: https://example.org/placer, value: P# } ]
        status: active
        intent: order
        category: [ { coding: [ { system: http://snomed.info/sct, code: '108252007' } ] } ]
        code: { coding: [ { system: urn:ordergate:codes:L, code: K } ] }
        subject: { reference: Patient/patient-# }
      - resourceType: Task
        id: task-#r
        status: requested
        intent: order
        code: { text: Phone the patient }
        focus: { reference: ServiceRequest/order-# }
  - edit: Task?_id=task-#r
    set: { status: cancelled }
  - write:
      - resourceType: Task
        id: task-#a
        status: requested
        intent: order
        code: { coding: [ { system: http://hl7.org/fhir/CodeSystem/task-code, code: fulfill } ] }
        focus: { reference: ServiceRequest/order-# }
      - resourceType: Task
        id: task-#b
        status: requested
        intent: order
        code: { coding: [ { system: http://hl7.org/fhir/CodeSystem/task-code, code: fulfill } ] }
        focus: { reference: ServiceRequest/order-# }
  - edit: Task?_id=task-#a
    set: { status: cancelled }
  - expect:
      heard: { LIS: [ NW ] }
  - edit: Task?_id=task-#b
    set: { status: cancelled }
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|CR|P#^EHR|F#^LIS
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L

expect:
  orders: [ { status: revoked } ]
  heard: { LIS: [ NW, CA ] }
