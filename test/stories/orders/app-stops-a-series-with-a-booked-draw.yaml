story: >-
  An app revokes a series on the server, and the lab then starts a booked draw. That is a doubt.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR|||||1^Q6H^X3^202603021000
      OBR|1|P#^EHR||TROP^Troponin^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#A^LIS||SC
      OBR|1|P#^EHR|F#A^LIS|TROP^Troponin^L|||202603021000
  - edit: ServiceRequest?identifier=P#&intent=order
    set: { status: revoked }
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#A^LIS||IP
      OBR|1|P#^EHR|F#A^LIS|TROP^Troponin^L

expect:
  attention: [ doubt ]
