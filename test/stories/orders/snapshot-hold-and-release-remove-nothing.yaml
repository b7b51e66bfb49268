story: On a snapshot feed a terse hold and release are no changes, and remove nothing.
site: inbound
config: { feeds: { ehr: { changes: snapshot } } }

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||MG^Magnesium^L
      NTE|1||Call ward 4
      DG1|1||E83.4^^I10
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|HD|P#^EHR
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|RL|P#^EHR
      OBR|1|||MG^Magnesium^L

expect:
  orders: [ { reasons: [ E83.4 ], notes: { contains: ward 4 } } ]
  attention: []
