story: >-
  An app changes the service, and the lab then reports and stops it under its name for the new one.
site: inbound

steps:
  - write:
      - resourceType: Patient
        id: patient-#
        identifier:
          - type: { coding: [ { system: http://terminology.hl7.org/CodeSystem/v2-0203, code: MR } ] }
            system: https://example.org/mrn
            value: M#
        name: [ { family: TEST, given: [ PAT ] } ]
        gender: female
        birthDate: 1970-01-01
      - resourceType: ServiceRequest
        id: order-#
        identifier:
          - type: { coding: [ { system: http://terminology.hl7.org/CodeSystem/v2-0203, code: PLAC } ] }
            system: https://example.org/placer
            value: P#
        status: active
        intent: order
        priority: stat
        note: [ { text: Difficult draw } ]
        code: { coding: [ { system: http://loinc.org, code: 2823-3, display: Potassium } ] }
        subject: { reference: Patient/patient-# }
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|P#^EHR|F#^LIS|101^Potassium^99LAB
  - edit: ServiceRequest?_id=order-#
    set: { code: { coding: [ { system: http://loinc.org, code: 2951-2, display: Sodium } ] } }
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|P#^EHR|F#^LIS|102^Sodium^99LAB
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100500||ORM^O01|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|OC|P#^EHR|F#^LIS||CA
      OBR|1|P#^EHR|F#^LIS|102^Sodium^99LAB

expect:
  orders: [ { service: 2951-2, status: revoked } ]
