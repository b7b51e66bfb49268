story: The Patient is another system's, and the feed may not update it. A confirmation is remembered
  all the same.
site: inbound

steps:
  - write:
      - resourceType: Patient
        id: patient-#
        identifier: [ { system: https://example.org/mrn, value: 'M#' } ]
        name: [ { family: TEST, given: [ PAT ] } ]
        gender: female
        birthDate: 1970-01-01
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||Sample^Robin||19850607|M
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||Sample^Robin||19850607|M
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||CBC^Blood count^L
  - confirm: M#
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||Sample^Robin||19850607|M
      ORC|NW|P#C^EHR
      OBR|1|P#C^EHR||TROP^Troponin^L

expect:
  patients: [ { name: TEST^PAT, birthDate: 1970-01-01 } ]
  orders: [ K, CBC, TROP ]
  warnings: { contains: [ 'not Robin Sample', 'not male' ] }
