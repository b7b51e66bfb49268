story: A record that was merged into one patient is merged into another. That would join two people,
  so it waits for the operator.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#A^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ADT^A40|C#-2|P|2.5.1
      PID|1||M#B^^^HOSP^MR||TEST^PAT||19700101|F
      MRG|M#A^^^HOSP^MR
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ADT^A40|C#-3|P|2.5.1
      PID|1||M#C^^^HOSP^MR||TEST^PAT||19700101|F
      MRG|M#A^^^HOSP^MR
  - expect:
      orders: [ { patient: M#B } ]
      failed: [ { cause: patient-mismatch, message: C#-3 } ]
  - confirm: M#C

expect:
  patients:
    - { number: M#A, replacedBy: M#B }
    - { number: M#B, replacedBy: M#C }
    - { number: M#C, replaces: { anyOrder: [ M#A, M#B ] } }
  orders: [ { patient: M#C } ]
