story: An app links a Condition to the order, and it stays while the placer replaces its own
  diagnoses.
site: inbound

steps:
  - write:
      - resourceType: Patient
        id: patient-#
        identifier: [ { system: https://example.org/mrn, value: M# } ]
        name: [ { family: ROE, given: [ JAN ] } ]
        gender: female
        birthDate: 1964-02-29
      - resourceType: Condition
        id: condition-#
        code: { coding: [ { code: N18.4 } ] }
        subject: { reference: Patient/patient-# }
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||MG^Magnesium^L
  - edit: ServiceRequest?identifier=P#
    set: { reasonReference: [ { reference: Condition/condition-# } ] }
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR
      OBR|1|||MG^Magnesium^L
      DG1|1||E83.4^^I10
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR
      OBR|1|||MG^Magnesium^L
      DG1|1||R25.2^^I10

expect:
  orders: [ { reasons: [ N18.4, R25.2 ] } ]
  attention: []
