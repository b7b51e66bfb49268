story: The lab's XX deletes the diagnosis and the answer and clears the doctor, and the order keeps
  all three.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||^^^^^S|||||D#^HEALER^KIM
      OBR|1|||MG^Magnesium^L
      DG1|1||E83.4^^I10
      OBX|1|ST|FAST^Fasting^L||No
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XX|P#^EHR|F#^LIS||||""|||||""
      OBR|1|||MG^Magnesium^L
      DG1|1||E83.4^^I10||||||||||||||||||D
      OBX|1|ST|FAST^Fasting^L||||||||D

expect:
  orders: [ { requester: HEALER, priority: stat, reasons: [ E83.4 ], answers: [ FAST=No ] } ]
