story: The lab says nothing of an order, which the EHR then cancels. Nobody has to ask the lab
  any more.
site: apps
config:
  destinations: { to-lis: { acceptWithin: 1s } }

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L||||||||||||||||||||CH
  - wait: 2
  - expect:
      attention: [ { kind: unanswered } ]
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|CA|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L

expect:
  heard: { LIS: [ NW, CA ] }
  attention: []
