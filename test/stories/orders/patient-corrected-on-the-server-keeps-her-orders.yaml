story: Another system corrects a birth date on the FHIR server. The lab's echo of the former one
  passes, and its status with a third date does not.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - edit: Patient?identifier=M#
    set: { birthDate: 1970-01-10 }
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||IP
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19800101|F
      ORC|SC|P#^EHR|F#^LIS||CM

expect:
  patients: [ { birthDate: 1970-01-10 } ]
  orders: [ { status: active, task: in-progress } ]
  failed: [ { cause: patient-mismatch, message: C#-3 } ]
