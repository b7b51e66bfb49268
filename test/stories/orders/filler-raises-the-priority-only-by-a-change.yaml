story: The lab's status as stat changes nothing, its XX raises the priority, and its next XX cannot
  lower it.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||^^^^^R
      OBR|1|||LAC^Lactate^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||SC||^^^^^S
      OBR|1|||LAC^Lactate^L
  - expect:
      orders: [ { priority: routine } ]
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XX|P#^EHR|F#^LIS||||^^^^^S
      OBR|1|||LAC^Lactate^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140940||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XX|P#^EHR|F#^LIS||||^^^^^A
      OBR|1|||LAC^Lactate^L

expect:
  orders: [ { priority: stat } ]
  attention: []
