story: Radiology's NW adds its number and two steps to the placer's order, and its later XO is a
  filler's.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||OMG^O19|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||^^^^^S|||||D#^HEALER^KIM
      OBR|1|||PETCT^PET with CT^L
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140920||OMI^O23|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|F#^RIS
      OBR|1|||PETCT^PET with CT^L
      IPC|A#|||S1|PT
      IPC|A#|||S2|CT
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140930||OMI^O23|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR|F#^RIS||||^^^^^R|||||D#B^BENCH^SAM
      OBR|1|||PETCT^PET with CT^L

expect:
  orders: [ { filler: F#, priority: stat, requester: HEALER, details: [ PT, CT ] } ]
  attention: []
