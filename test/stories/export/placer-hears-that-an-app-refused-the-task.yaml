story: A performer's app rejects the Task of the EHR's order. The EHR hears that once, with the reason.
site: hub

steps:
  - write:
      - resourceType: Patient
        id: patient-#
        identifier:
          - type:
              coding:
                - system: http://terminology.hl7.org/CodeSystem/v2-0203
                  code: MR
            system: https://example.org/mrn
            value: M#
        name:
          - family: TEST
            given:
              - PAT
        gender: female
        birthDate: 1970-01-01
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - edit: Task?patient=Patient/patient-#
    set:
      status: rejected
      statusReason:
        text: Not offered here
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|CA|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L

expect:
  attention: []
  heard:
    LIS: [ NW ]
    EHR: [ { ORC-1: UA, ORC-16: { contains: Not offered here } } ]
