story: An order and a transfer with a new birth date fail until A31 gives that date. After it, a new
  order under the former date fails.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ADT^A01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|I|WARD^1||||||||||||||||V#
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700110|F
      PV1|1|I|||||||||||||||||V#
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ADT^A02|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700110|F
      PV1|1|I|ICU^3||||||||||||||||V#
  - expect:
      failed: [ patient-mismatch, patient-mismatch ]
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ADT^A31|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700110|F
      PV1|1|N
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100500||ORM^O01|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||CBC^Blood count^L

expect:
  patients: [ { birthDate: 1970-01-10 } ]
  orders: [ { service: K, visit: { place: { contains: ICU } } } ]
  failed: [ { cause: patient-mismatch, message: C#-5 } ]
