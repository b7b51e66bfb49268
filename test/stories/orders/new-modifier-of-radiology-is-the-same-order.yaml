story: Radiology adds a supplemental modifier in its NW and status, and it is still the placer's one
  order.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||XRW^X-ray wrist^L||||||||||||||||||||||||||||||||||||||||||LT
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|F#^RIS
      OBR|1|||XRW^X-ray wrist^L||||||||||||||||||||||||||||||||||||||||||LT|PORT
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^RIS||CM
      OBR|1|||XRW^X-ray wrist^L|||||||||||||||||||||||||||||||||||||||||||PORT

expect:
  orders: [ { status: completed } ]
  attention: []
