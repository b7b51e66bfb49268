story: A transfer and an update that were held up arrive after newer ones, and an operator retries
  the admission. The patient keeps her new name, and the visit its place and its end.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ADT^A01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|I|WARD^1||||||||||||||||V#|||||||||||||||||||||||||202603020800
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|I|WARD^1||||||||||||||||V#
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302150000||ADT^A03|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||SAMPLE^PAT||19700101|F
      PV1|1|I|WARD^9||||||||||||||||V#|||||||||||||||||||||||||202603020800|202603021500
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302110000||ADT^A02|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|I|ICU^3||||||||||||||||V#|||||||||||||||||||||||||202603020800
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302120000||ADT^A08|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700110|F
      PV1|1|N
  - retry: C#-1

expect:
  patients: [ { name: SAMPLE^PAT, birthDate: 1970-01-01 } ]
  orders: [ { visit: { status: finished, place: 'WARD, 9' } } ]
  warnings: { contains: newer ADT }
