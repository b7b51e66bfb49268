story: With roles set, the lab's NW comes first and the placer's joins it, and sets the request.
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
      ORC|NW|P#^EHR|F#^LIS||||^^^^^R|||||D#B^BENCH^SAM
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||^^^^^S|||||D#^HEALER^KIM
      OBR|1|||19123-9^Magnesium^LN

expect:
  orders: [ { filler: F#, priority: stat, requester: HEALER } ]
