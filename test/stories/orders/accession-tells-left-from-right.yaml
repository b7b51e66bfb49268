story: Left and right have their own accessions, and the cancel by accession alone finds the left.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||XRW^X-ray wrist^L|||||||||||||||||||||||||||||||||||||||||LT
      ORC|NW|P#^EHR
      OBR|1|||XRW^X-ray wrist^L|||||||||||||||||||||||||||||||||||||||||RT
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#A^RIS||SC
      OBR|1|||XRW^X-ray wrist^L|||||||||||||||||||||||||||||||||||||||||LT
      ORC|SC|P#^EHR|F#B^RIS||SC
      OBR|1|||XRW^X-ray wrist^L|||||||||||||||||||||||||||||||||||||||||RT
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|OC|P#^EHR|F#A^RIS
      OBR|1|||XRW^X-ray wrist^L

expect:
  orders: [ { details: LT, status: revoked }, { details: RT, status: active } ]
  attention: []
