story: The lab accepts an order in an ORL, so its later XO and CA are a filler's. The XO lowers
  nothing, and its own status undoes the CA.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||OML^O21|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||^^^^^S
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORL^O22|C#-2|P|2.5.1
      MSA|AA|C#-1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|OK|P#^EHR|F#^LIS
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140930||OML^O21|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR|F#^LIS||||^^^^^R
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140940||OML^O21|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|CA|P#^EHR|F#^LIS
      OBR|1|||MG^Magnesium^L
  - expect:
      orders: [ { status: revoked } ]
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140950||OML^O21|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|||MG^Magnesium^L

expect:
  orders: [ { priority: stat, status: active, task: in-progress } ]
  attention: []
