story: A change that was held up brings the former surname and ward, and rewrites neither.
site: inbound
config:
  feeds: { ehr: { patients: { update: true } } }

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|E|ED^1||||||||||||||||V#
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302120000||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||SAMPLE^PAT||19700101|F
      PV1|1|I|ICU^3||||||||||||||||V#
      ORC|XO|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302110000||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|E|ED^2||||||||||||||||V#
      ORC|XO|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L

expect:
  patients: [ { name: SAMPLE^PAT } ]
  orders: [ { visit: { class: IMP, place: { contains: ICU } } } ]
