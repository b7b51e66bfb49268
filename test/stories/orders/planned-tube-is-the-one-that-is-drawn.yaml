story: The order asks for serum, and the lab's status with a tube of serum is that specimen.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||OML^O21|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||MG^Magnesium^L
      SPM|1|||SER
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||OML^O21|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|||MG^Magnesium^L
      SPM|1|T#||SER|||||||||||||202604140915
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||CM
      OBR|1|||MG^Magnesium^L|||202604140915
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140940||OML^O21|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR|||||^^^^^S
      OBR|1|||MG^Magnesium^L
      SPM|1|||SER

expect:
  specimens: [ { number: T#, collected: 2026-04-14T09:15:00-05:00 } ]
  orders: [ { specimens: [ { number: T# } ] } ]
