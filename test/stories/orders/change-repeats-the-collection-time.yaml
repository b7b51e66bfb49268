story: An order that was collected before it was entered is changed, and the collection time becomes
  no due time.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||||202604140905
      OBR|1|||MG^Magnesium^L|||202604140800
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR|||||^^^^^S||202604140915
      OBR|1|||MG^Magnesium^L|||202604140800

expect:
  orders: [ { when: none, specimens: [ { collected: 2026-04-14T08:00:00-05:00 } ] } ]
  attention: []
