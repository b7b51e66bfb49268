story: A06 changes the class, A12 takes a transfer back, and A13 a discharge. An order that is sent
  after the discharge admits nobody.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ADT^A04|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|E|ED^1||||||||||||||||V#|||||||||||||||||||||||||202603020800
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|E|ED^1||||||||||||||||V#
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ADT^A06|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|I|WARD^1||||||||||||||||V#|||||||||||||||||||||||||202603020800
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ADT^A02|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1||ICU^3||||||||||||||||V#
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100500||ADT^A12|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1||WARD^1||||||||||||||||V#
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100600||ADT^A03|C#-6|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|I|||||||||||||||||V#
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100700||ORM^O01|C#-7|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|I|||||||||||||||||V#|||||||||||||||||||||||||202603020800
      ORC|XO|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
  - expect:
      orders: [ { visit: { status: finished, class: IMP, place: { contains: WARD } } } ]
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100800||ADT^A13|C#-8|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|I|WARD^2||||||||||||||||V#|||||||||||||||||||||||||202603020800|202603021006

expect:
  orders: [ { status: active, visit: { status: in-progress, place: 'WARD, 2' } } ]
  attention: []
