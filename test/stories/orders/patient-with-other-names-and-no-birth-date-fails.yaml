story: With no birth date to confirm the record number, wholly other names fail an order, and a hold
  passes as a doubt. A new surname alone is only a warning.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||Sample^Robin|||F
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||CBC^Blood count^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||Sample^Robin|||F
      AL1|1||PCN^Penicillin
      ORC|HD|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||SAMPLE^PAT|||F
      ORC|NW|P#C^EHR
      OBR|1|P#C^EHR||TROP^Troponin^L

expect:
  patients: [ { name: TEST^PAT } ]
  orders: [ { service: K, status: on-hold, allergies: none }, { service: TROP, status: active } ]
  failed: [ { cause: patient-mismatch, message: C#-2 } ]
  attention: [ { kind: doubt, numbers: P#A } ]
  warnings: { contains: not PAT SAMPLE }
