story: Two pairs are merged by one message. In the first, both records have had the same visit, and
  the survivor lists the national number of the prior one. Later orders find one patient and one of
  those visits.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#A^^^HOSP^MR~N#^^^NATION^NI||TEST^PAT||19700101|F
      PV1|1|I|WARD^1||||||||||||||||V#
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ADT^A01|C#-2|P|2.5.1
      PID|1||M#B^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|I|WARD^1||||||||||||||||V#
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#C^^^HOSP^MR||EXAMPLE^ALEX||19800101|M
      ORC|NW|P#C^EHR
      OBR|1|P#C^EHR||TROP^Troponin^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ADT^A40|C#-4|P|2.5.1
      PID|1||M#B^^^HOSP^MR~N#^^^NATION^NI||TEST^PAT||19700101|F
      MRG|M#A
      PID|1||M#D^^^HOSP^MR||EXAMPLE^ALEX||19800101|M
      MRG|M#C^^^HOSP^MR
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100500||ORM^O01|C#-5|P|2.5.1
      PID|1||M#B^^^HOSP^MR~N#^^^NATION^NI||TEST^PAT||19700101|F
      PV1|1|I|WARD^1||||||||||||||||V#
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||CBC^Blood count^L

expect:
  orders:
    - { service: K, patient: M#B, visit: { patient: M#B } }
    - { service: CBC, patient: M#B, visit: { number: V#, patient: M#B } }
    - { service: TROP, patient: M#D }
  attention: []
