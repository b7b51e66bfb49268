story: OBR-25 stands for the lab's unknown ORC-5, but neither for its valid one nor for the placer's
  empty one.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#A^EHR
      OBR|1|||MG^Magnesium^L
      ORC|NW|P#B^EHR
      OBR|1|||TSH^Thyrotropin^L
      ORC|NW|P#C^EHR
      OBR|1|||LAC^Lactate^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#A^EHR|F#A^LIS||DONE
      OBR|1|||MG^Magnesium^L|||||||||||||||||||||F
      ORC|SC|P#B^EHR|F#B^LIS||IP
      OBR|1|||TSH^Thyrotropin^L|||||||||||||||||||||F
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#C^EHR
      OBR|1|||LAC^Lactate^L|||||||||||||||||||||X

expect:
  orders:
    - { service: MG, status: completed }
    - { service: TSH, status: active, task: in-progress }
    - { service: LAC, status: active, task: requested }
  attention: []
