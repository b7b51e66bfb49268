story: The feed may not create Patients, and the survivor is not on the server yet. Its number finds
  the prior record until another system adds it, and then the repeated merge is written.
site: results
config:
  feeds: { ehr: { patients: { create: false } } }

steps:
  - write:
      - resourceType: Patient
        id: patient-#t
        identifier: [ { system: https://example.org/mrn, value: 'M#T' } ]
        name: [ { family: TRAUMA, given: [ PAT ] } ]
        gender: female
        birthDate: 1900-01-01
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#T^^^HOSP^MR||TRAUMA^PAT||19000101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ADT^A40|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      MRG|M#T^^^HOSP^MR
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|HD|P#^EHR
  - expect:
      patients: [ M#T ]
      orders: [ { patient: M#T, status: on-hold } ]
  - write:
      - resourceType: Patient
        id: patient-#
        identifier: [ { system: https://example.org/mrn, value: 'M#' } ]
        name: [ { family: TEST, given: [ PAT ] } ]
        gender: female
        birthDate: 1970-01-01
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ADT^A40|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      MRG|M#T^^^HOSP^MR
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100500||ADT^A01|C#-5|P|2.5.1
      PID|1||M#B^^^HOSP^MR||EXAMPLE^ALEX||19800101|M
      PV1|1|I|WARD^1||||||||||||||||V#

expect:
  patients: [ { number: M#T, replacedBy: M# }, { number: M#, replaces: M#T } ]
  orders: [ { patient: M#, status: on-hold } ]
  failed: [ { cause: patient-not-found, message: C#-5 } ]
