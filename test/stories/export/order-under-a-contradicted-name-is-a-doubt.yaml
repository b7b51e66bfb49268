story: The EHR orders under another name and sex than the server's Patient has, and may not
  update it. The lab gets the server's, which is a doubt.
site: hub

steps:
  - write:
      - resourceType: Patient
        id: patient-#
        identifier: [ { type: { coding: [ { system: http://terminology.hl7.org/CodeSystem/v2-0203, code: MR } ] }, system: https://example.org/mrn, value: M# } ]
        name: [ { family: TEST, given: [ PAT ] } ]
        gender: female
        birthDate: 1970-01-01
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TESTER^PAT||19700101|M
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L

expect:
  heard: { LIS: [ { ORC-1: NW, PID-5.1: TEST, PID-8: F } ] }
  attention: [ { kind: doubt, numbers: { contains: P# } } ]
