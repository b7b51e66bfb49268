story: Two cultures differ only in their time. One cancel with no time is ambiguous, and two in one
  message mean both.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||^^^202604141000
      OBR|1|||BC^Blood culture^L
      ORC|NW|P#^EHR|||||^^^202604141030
      OBR|1|||BC^Blood culture^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|CA|P#^EHR
      OBR|1|||BC^Blood culture^L
  - expect:
      orders: [ { status: active }, { status: active } ]
      failed: [ ambiguous-order ]
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|CA|P#^EHR
      OBR|1|||BC^Blood culture^L
      ORC|CA|P#^EHR
      OBR|1|||BC^Blood culture^L

expect:
  orders: [ { status: revoked }, { status: revoked } ]
  failed: [ { cause: ambiguous-order, optional: true } ]
