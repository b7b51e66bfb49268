story: An app cancels the Task, and the lab is unable to cancel. The placer hears that the work goes on.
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
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L
  - edit: Task?patient=Patient/patient-#
    set:
      status: cancelled
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|UC|P#^EHR|F#^LIS|||||||||||||^Running
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L

expect:
  attention: [ { kind: refused, optional: true } ]
  heard:
    LIS: [ NW, CA ]
    EHR: [ SC, OC, SC ]
