story: The lab's XX on an app's order neither lowers its priority nor replaces its requester, and
  moves the app's own Task.
site: inbound

steps:
  - write:
      - resourceType: Patient
        id: patient-#
        identifier: [ { system: https://example.org/mrn, value: M# } ]
        name: [ { family: ROE, given: [ JAN ] } ]
        gender: female
        birthDate: 1964-02-29
      - resourceType: ServiceRequest
        id: order-#
        identifier:
          - type: { coding: [ { system: http://terminology.hl7.org/CodeSystem/v2-0203, code: PLAC } ] }
            system: https://example.org/placer
            value: P#
        status: active
        intent: order
        priority: stat
        code: { coding: [ { system: http://loinc.org, code: 19123-9 } ], text: Magnesium }
        subject: { reference: Patient/patient-# }
        requester: { display: HEALER }
      - resourceType: Task
        id: task-#
        status: requested
        intent: order
        code: { coding: [ { system: http://hl7.org/fhir/CodeSystem/task-code, code: fulfill } ] }
        focus: { reference: ServiceRequest/order-# }
        for: { reference: Patient/patient-# }
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XX|P#^EHR|F#^LIS||IP||^^^^^R|||||D#B^BENCH^SAM
      OBR|1|||MG^Magnesium^L

expect:
  orders:
    - service: 19123-9
      priority: stat
      requester: HEALER
      task: [ { id: task-#, status: in-progress } ]
  attention: []
