story: A visit number under an authority is the same visit when it comes bare, but not under a
  second authority. Once two visits have the value, a bare number means neither.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|I|WARD^1||||||||||||||||V#^^^STAY
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1||||||||||||||||||V#
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|E|ED^1||||||||||||||||V#^^^OTHER
      ORC|NW|P#C^EHR
      OBR|1|P#C^EHR||K^Potassium^L
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|IMAGING|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|O|XRAY||||||||||||||||V#
      ORC|NW|P#D^EHR
      OBR|1|P#D^EHR||K^Potassium^L

expect:
  orders:
    - { placer: P#A, visit: { class: IMP } }
    - { placer: P#B, visit: { class: IMP } }
    - { placer: P#C, visit: { class: EMER } }
    - { placer: P#D, visit: { class: AMB } }
