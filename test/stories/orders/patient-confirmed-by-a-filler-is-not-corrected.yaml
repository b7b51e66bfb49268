story: The lab has another birth date for a patient. One confirmation releases its other status and
  lets the next pass, and the Patient stays as the placer gave her.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||CBC^Blood count^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700110|F
      ORC|SC|P#A^EHR|F#A^LIS||IP
      OBR|1|P#A^EHR|F#A^LIS|K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700110|F
      ORC|SC|P#B^EHR|F#B^LIS||IP
      OBR|1|P#B^EHR|F#B^LIS|CBC^Blood count^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||OTHER^ALEX||19700110|F
      ORC|SC|P#B^EHR|F#B^LIS||CM
      OBR|1|P#B^EHR|F#B^LIS|CBC^Blood count^L
  - confirm: M#
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100500||ORM^O01|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700110|F
      ORC|SC|P#A^EHR|F#A^LIS||CM
      OBR|1|P#A^EHR|F#A^LIS|K^Potassium^L

expect:
  patients: [ { name: TEST^PAT, birthDate: 1970-01-01 } ]
  orders: [ { service: K, status: completed }, { service: CBC, task: in-progress } ]
  failed: [ { cause: patient-mismatch, message: C#-4 } ]
