story: A lab whose feed is a filler places its own order, and may lower its priority.
site: inbound
config:
  feeds:
    ehr: { role: placer, patients: { update: true }, placeholders: [ PENDING ] }
    lis: { role: filler, patients: { update: true }, matching: { reuseAfter: 7d } }
    ris: { patients: { update: true } }

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW||F#^LIS||||^^^^^S
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO||F#^LIS||||^^^^^R
      OBR|1|||MG^Magnesium^L

expect:
  orders: [ { priority: routine } ]
  attention: []
