story: The lab's first message is a result with OBR-25 X, under its own code and words, and it stops
  the order.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||19123-9^Magnesium^LN
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORU^R01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|RE|P#^EHR|F#^LIS
      OBR|1|||X17^MG SERUM^L|||||||||||||||||||||X

expect:
  orders: [ { service: 19123-9, status: revoked } ]
  attention: []
