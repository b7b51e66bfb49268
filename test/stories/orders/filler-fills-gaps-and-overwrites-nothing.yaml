story: The lab supplies the doctor, reason, answer, insurer and visit that the order lacked, and its
  later other values replace none.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      PV1|1|I|||||||||||||||||V#A
      IN1|1||I#A|Acme
      ORC|SC|P#^EHR|F#^LIS||SC|||||||D#^HEALER^KIM
      OBR|1|||MG^Magnesium^L
      DG1|1||E83.4^^I10
      OBX|1|ST|FAST^Fasting^L||No
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      PV1|1|I|||||||||||||||||V#B
      IN1|1||I#Z|Zenith
      ORC|XX|P#^EHR|F#^LIS|||||||||D#B^BENCH^SAM
      OBR|1|||MG^Magnesium^L
      DG1|1||R25.2^^I10
      OBX|1|ST|FAST^Fasting^L||Yes

expect:
  orders:
    - { requester: HEALER, reasons: [ E83.4 ], answers: [ FAST=No ], insurers: [ Acme ], visit: V#A }
  attention: []
