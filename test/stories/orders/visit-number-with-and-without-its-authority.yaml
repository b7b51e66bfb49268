story: The EHR sends a visit number bare and radiology under an authority, and a discharge of that
  visit shows on both orders.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      PV1|1|I|||||||||||||||||V#
      ORC|NW|P#A^EHR
      OBR|1|||MG^Magnesium^L
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      PV1|1|I|||||||||||||||||V#^^^ADT^VN
      ORC|NW|P#B^RIS
      OBR|1|||USA^Ultrasound abdomen^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      PV1|1|I|||||||||||||||||V#||||||||||||||||||||||||||202604140925
      ORC|XO|P#A^EHR
      OBR|1|||MG^Magnesium^L

expect:
  orders:
    - { service: MG, visit: { number: V#, status: finished } }
    - { service: USA, visit: { number: V#, status: finished } }
  attention: []
