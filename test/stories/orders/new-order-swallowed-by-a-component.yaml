story: >-
  A panel is done, and the placer orders a stat potassium under its number. That is no resend of the component.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||BMP^Basic panel^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#A^LIS||CM
      OBR|1|P#^EHR|F#A^LIS|K^Potassium^L
      ORC|SC|P#^EHR|F#A^LIS||CM
      OBR|1|P#^EHR|F#A^LIS|NA^Sodium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302150000||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR|||||^^^^^S
      OBR|1|P#^EHR||K^Potassium^L

expect:
  oneOf:
    - orders: { contains: [ { service: K, status: active } ] }
    - attention: [ doubt ]
