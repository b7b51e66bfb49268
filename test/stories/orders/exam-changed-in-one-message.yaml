story: >-
  Radiology cancels an exam and books another in one message. It is one order, with the new service.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||CT1^CT plain^L
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#A^LIS||SC
      OBR|1|P#^EHR|F#A^LIS|CT1^CT plain^L
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|OC|P#^EHR|F#A^LIS||CA
      OBR|1|P#^EHR|F#A^LIS|CT1^CT plain^L
      ORC|SC|P#^EHR|F#B^LIS||SC
      OBR|1|P#^EHR|F#B^LIS|CT2^CT contrast^L

expect:
  orders: [ { service: CT2, status: active, filler: F#B } ]
