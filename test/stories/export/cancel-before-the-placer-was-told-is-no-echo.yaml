story: Radiology cancels for a no-show while the EHR cannot be reached, and the doctor cancels
  too. A new booking does not reopen the order.
site: departments

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||CTA^CT abdomen^L||||||||||||||||||||CT
  - receiver: EHR
    is: down
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|OC|P#^EHR|F#^RIS||CA
      OBR|1|P#^EHR|F#^RIS|CTA^CT abdomen^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|CA|P#^EHR
      OBR|1|P#^EHR||CTA^CT abdomen^L
  - receiver: EHR
    is: up
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^RIS||SC
      OBR|1|P#^EHR|F#^RIS|CTA^CT abdomen^L

expect:
  orders: [ { status: revoked } ]
  heard: { RIS: { lacks: XO }, EHR: [ OC, { ORC-1: SC, ORC-5: SC } ] }
