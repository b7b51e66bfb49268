story: The lab's first word is an XO, which only its feed's role shows to be the filler's, so the
  request stays.
site: inbound
config:
  feeds:
    ehr: { role: placer, patients: { update: true }, placeholders: [ PENDING ] }
    lis: { role: filler, patients: { update: true }, matching: { reuseAfter: 7d } }
    ris: { patients: { update: true } }

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||OML^O21|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||^^^^^S|||||D#^HEALER^KIM
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||OML^O21|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR|F#^LIS||||^^^^^R|||||D#B^BENCH^SAM
      OBR|1|||MG^Magnesium^L

expect:
  orders: [ { priority: stat, requester: HEALER, filler: F# } ]
  attention: []
