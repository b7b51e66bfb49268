story: An app cancels an order's Task, and the lab is unable to cancel. The order is not placed
  again, and the operator is told.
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
        id: task-#
        status: requested
        intent: order
        code: { coding: [ { system: http://hl7.org/fhir/CodeSystem/task-code, code: fulfill } ] }
        focus: { reference: ServiceRequest/order-# }
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L
  - edit: Task?_id=task-#
    set: { status: cancelled }
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|UC|P#^EHR|F#^LIS
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L

expect:
  heard: { LIS: [ NW, CA ] }
  attention: [ { kind: refused, numbers: { contains: P# } } ]
