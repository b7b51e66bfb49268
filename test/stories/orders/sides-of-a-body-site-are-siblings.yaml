story: Two wrist films come in two messages and differ only in OBR-15.5, and radiology completes the
  right one.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||^^^^^S
      OBR|1|||XRW^X-ray wrist^L|||||||||||^^^WRIST&Wrist^L&Left|||||||||RAD
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||^^^^^R
      OBR|1|||XRW^X-ray wrist^L|||||||||||^^^WRIST&Wrist^R&Right|||||||||RAD
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^RIS||CM
      OBR|1|||XRW^X-ray wrist^L|||||||||||^^^WRIST&Wrist^R&Right

expect:
  orders:
    - { priority: stat, status: active, filler: none }
    - { priority: routine, status: completed, filler: F# }
  attention: []
