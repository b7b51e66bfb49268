story: Two tests on one tube have no numbers. A status finds its own test, and a cancel for another
  tube finds none.
site: inbound

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140910||OML^O33|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      SPM|1|T#A||SER
      ORC|NW
      OBR|1|||MG^Magnesium^L
      ORC|NW
      OBR|1|||TSH^Thyrotropin^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||OML^O33|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      SPM|1|T#A||SER
      ORC|SC||||CM
      OBR|1|||TSH^Thyrotropin^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140930||OML^O33|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      SPM|1|T#B||SER
      ORC|CA
      OBR|1|||MG^Magnesium^L

expect:
  orders: [ { service: MG, status: active }, { service: TSH, status: completed } ]
  failed: [ order-not-found ]
