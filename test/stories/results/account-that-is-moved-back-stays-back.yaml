story: An account gets a new number, is moved to another patient, and is moved back. It has one
  order in a visit and one in none. A retry of the first move changes nothing.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#A^^^HOSP^MR||TEST^PAT||19700101|F||||||||||A#A^^^HOSP^AN
      PV1|1|E|ED^1||||||||||||||||V#
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#A^^^HOSP^MR||TEST^PAT||19700101|F||||||||||A#A^^^HOSP^AN
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||CBC^Blood count^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ADT^A49|C#-3|P|2.5.1
      PID|1||M#A^^^HOSP^MR||TEST^PAT||19700101|F||||||||||A#B^^^HOSP^AN
      MRG|||A#A^^^HOSP^AN
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ADT^A44|C#-4|P|2.5.1
      PID|1||M#B^^^HOSP^MR||EXAMPLE^ALEX||19800101|M||||||||||A#B^^^HOSP^AN
      MRG|M#A^^^HOSP^MR||A#B^^^HOSP^AN
  - expect:
      orders: [ { service: K, patient: M#B }, { service: CBC, patient: M#B } ]
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100500||ADT^A44|C#-5|P|2.5.1
      PID|1||M#A^^^HOSP^MR||TEST^PAT||19700101|F||||||||||A#B^^^HOSP^AN
      MRG|M#B^^^HOSP^MR
  - retry: C#-4

expect:
  orders: [ { service: K, patient: M#A, visit: { patient: M#A } }, { service: CBC, patient: M#A } ]
