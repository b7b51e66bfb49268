story: The feed may not update Patients, so two merges in a chain write nothing. A cancel under the
  last number still finds the first record's order, a new order under the first goes to the last,
  and a merge that would close the loop fails.
site: results
config:
  feeds: { ehr: { patients: { update: false } } }

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#T^^^HOSP^MR||TRAUMA^ALPHA||19000101|U
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ADT^A40|C#-2|P|2.5.1
      PID|1||M#B^^^HOSP^MR||TEST^PAT||19700101|F
      MRG|M#T^^^HOSP^MR
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ADT^A18|C#-3|P|2.5.1
      PID|1||M#C^^^HOSP^MR||TEST^PAT||19700101|F
      MRG|M#B^^^HOSP^MR
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#C^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|CA|P#A^EHR
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100500||ORM^O01|C#-5|P|2.5.1
      PID|1||M#T^^^HOSP^MR||TRAUMA^ALPHA||19000101|U
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||CBC^Blood count^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100600||ADT^A40|C#-6|P|2.5.1
      PID|1||M#T^^^HOSP^MR||TRAUMA^ALPHA||19000101|U
      MRG|M#C^^^HOSP^MR

expect:
  patients:
    - { number: M#T, name: TRAUMA^ALPHA, active: true, replacedBy: none }
    - { number: M#B, replaces: none }
    - { number: M#C, replaces: none }
  orders: [ { service: K, patient: M#T, status: revoked }, { service: CBC, patient: M#C } ]
  failed: [ { cause: merge-cycle, message: C#-6 } ]
