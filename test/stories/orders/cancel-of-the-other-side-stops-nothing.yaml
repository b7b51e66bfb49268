story: Only the left wrist is ordered, and a cancel of the right does not stop it unseen.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||XRW^X-ray wrist^L|||||||||||||||||||||||||||||||||||||||||LT
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|CA|P#^EHR
      OBR|1|||XRW^X-ray wrist^L|||||||||||||||||||||||||||||||||||||||||RT
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||XRW^X-ray wrist^L|||||||||||||||||||||||||||||||||||||||||RT

expect:
  oneOf:
    - orders: { contains: { details: LT, status: active } }
    - attention: { contains: { kind: doubt } }
  failed: [ { cause: ambiguous-order, optional: true } ]
