story: The surviving number is that of a patient with another birth date, so nothing is merged.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ADT^A28|C#-1|P|2.5.1
      PID|1||M#B^^^HOSP^MR||EXAMPLE^ALEX||19800101|M
      PV1|1|N
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#T^^^HOSP^MR||TRAUMA^ALPHA||19000101|U
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ADT^A40|C#-3|P|2.5.1
      PID|1||M#B^^^HOSP^MR||TEST^PAT||19700101|F
      MRG|M#T^^^HOSP^MR

expect:
  patients: [ { number: M#T, replacedBy: none }, { number: M#B, name: EXAMPLE^ALEX } ]
  orders: [ { patient: M#T } ]
  failed: [ { cause: patient-mismatch, message: C#-3 } ]
