story: The placer deletes a diagnosis, an answer and a note, and the lab's echo of them does not
  bring them back.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||MG^Magnesium^L
      NTE|1||Call ward 4
      DG1|1||E83.4^^I10
      DG1|1||B20^^I10
      OBX|1|ST|FAST^Fasting^L||No
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|||MG^Magnesium^L
      NTE|1||Call ward 4
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR
      OBR|1|||MG^Magnesium^L
      NTE|1||Call ward 7
      DG1|1||B20^^I10||||||||||||||||||D
      OBX|1|ST|FAST^Fasting^L||||||||D
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140940||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|||MG^Magnesium^L
      NTE|1||Call ward 4
      DG1|1||E83.4^^I10
      DG1|1||B20^^I10
      OBX|1|ST|FAST^Fasting^L||No

expect:
  orders: [ { reasons: [ E83.4 ], answers: none, notes: { lacks: ward 4 } } ]
