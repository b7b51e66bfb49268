story: Two orders share a tube. One moves to another tube, and the other keeps the first.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||OML^O33|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      SPM|1|T#A||SER|||||||||||||202604140840
      ORC|NW|P#A^EHR
      OBR|1|||MG^Magnesium^L
      ORC|NW|P#B^EHR
      OBR|1|||TSH^Thyrotropin^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||OML^O33|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      SPM|1|T#B||SER|||||||||||||202604140915
      ORC|XO|P#A^EHR
      OBR|1|||MG^Magnesium^L

expect:
  orders:
    - { service: MG, specimens: [ { number: T#B } ] }
    - { service: TSH, specimens: [ { number: T#A, collected: 2026-04-14T08:40:00-05:00 } ] }
  attention: []
