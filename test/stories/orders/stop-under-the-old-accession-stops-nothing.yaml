story: The lab starts on a second tube before it cancels the first, and that cancel leaves the order
  running.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||OML^O21|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#A^LIS||IP
      OBR|1|||MG^Magnesium^L
      SPM|1|T#A||SER|||||||||||||202604140905
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140930||OML^O21|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#B^LIS||IP
      OBR|1|||MG^Magnesium^L
      SPM|1|T#B||SER|||||||||||||202604140925
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140940||OML^O21|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|OC|P#^EHR|F#A^LIS
      OBR|1|||MG^Magnesium^L

expect:
  orders: [ { filler: F#B, oldFiller: F#A, status: active, task: in-progress } ]
  specimens: [ { number: T#A }, { number: T#B } ]
  attention: []
