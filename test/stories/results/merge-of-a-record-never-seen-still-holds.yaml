story: A34 merges a record that the server never had. An order that comes later under that number,
  with that record's name and birth date, reaches the survivor and does not rename her.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ADT^A34|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      MRG|M#T^^^HOSP^MR
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#T^^^HOSP^MR||TRAUMA^ALPHA||19000101|U
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ADT^A08|C#-3|P|2.5.1
      PID|1||M#T^^^HOSP^MR||TRAUMA^ALPHA||19000101|U
      PV1|1|N

expect:
  patients:
    - { number: M#, name: TEST^PAT, birthDate: 1970-01-01, replaces: M#T }
    - { number: M#T, active: false, replacedBy: M# }
  orders: [ { patient: M#, status: active } ]
  attention: []
