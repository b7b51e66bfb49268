story: The lab corrects the collection time, and the placer's change that still has its own does not
  bring it back.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||OML^O21|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||MG^Magnesium^L
      SPM|1|T#||SER|||||||||||||202604140840
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||OML^O21|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|||MG^Magnesium^L
      SPM|1|T#||SER|||||||||||||202604140855
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||OML^O21|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR|||||^^^^^S
      OBR|1|||MG^Magnesium^L
      SPM|1|T#||SER|||||||||||||202604140840

expect:
  orders: [ { priority: stat, specimens: [ { collected: 2026-04-14T08:55:00-05:00 } ] } ]
  attention: []
