story: The lab's first message holds an order under its own code, and the order's text in capitals.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||OML^O21|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||19123-9^Magnesium^LN
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||OML^O21|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|OH|P#^EHR|F#^LIS
      OBR|1|||X17^MAGNESIUM^L

expect:
  orders: [ { service: 19123-9, status: on-hold } ]
  attention: []
