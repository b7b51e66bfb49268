story: The feed may not update Patients. After A47 and A08, the new number and birth date find the
  record all the same.
site: results
config:
  feeds: { ehr: { patients: { update: false } } }

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#A^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ADT^A47|C#-2|P|2.5.1
      PID|1||M#B^^^HOSP^MR||TEST^PAT||19700101|F
      MRG|M#A^^^HOSP^MR
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ADT^A08|C#-3|P|2.5.1
      PID|1||M#B^^^HOSP^MR||TEST^PAT||19700110|F
      PV1|1|N
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#B^^^HOSP^MR||TEST^PAT||19700110|F
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||CBC^Blood count^L

expect:
  patients: [ { number: M#A, oldNumbers: none, birthDate: 1970-01-01 } ]
  orders: [ { service: K, patient: M#A }, { service: CBC, patient: M#A } ]
