story: The operator confirms the placer's birth date. The order passes, and a Patient that an app
  created stays as it is.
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
      OBR|1|||MG^Magnesium^L
  - confirm: M#

expect:
  orders: [ { service: MG, patient: M# } ]
  patients: [ { birthDate: 1964-09-22 } ]
