story: Two steps of an exam are siblings, and a cancel that names the second step leaves the first.
site: inbound

steps:
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140910||OMI^O23|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|F#^RIS
      OBR|1|||NMB^Bone scan^L
      IPC|A#|||S1|NM
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140920||OMI^O23|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|F#^RIS
      OBR|1|||NMB^Bone scan^L
      IPC|A#|||S2|CT
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140930||OMI^O23|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|CA|P#^EHR|F#^RIS
      OBR|1|||NMB^Bone scan^L
      IPC|A#|||S2

expect:
  orders: [ { details: NM, status: active }, { details: CT, status: revoked } ]
  attention: []
