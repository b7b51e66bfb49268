story: A47 changes a number twice, and then back to the first. A retry of the first change does
  nothing, and each number still finds the patient.
site: results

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
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ADT^A47|C#-3|P|2.5.1
      PID|1||M#C^^^HOSP^MR||TEST^PAT||19700101|F
      MRG|M#B^^^HOSP^MR
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ADT^A47|C#-4|P|2.5.1
      PID|1||M#A^^^HOSP^MR||TEST^PAT||19700101|F
      MRG|M#C^^^HOSP^MR
  - retry: C#-2
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100500||ORM^O01|C#-5|P|2.5.1
      PID|1||M#B^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||CBC^Blood count^L

expect:
  patients: [ { number: M#A, oldNumbers: { anyOrder: [ M#B, M#C ] } } ]
  orders: [ { service: K, patient: M#A }, { service: CBC, patient: M#A } ]
