story: >-
  The placer cancels a panel with both numbers and no OBR, after one component is done.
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
      ORC|SC|P#^EHR|F#^LIS||CM
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|P#^EHR|F#^LIS|NA^Sodium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|CA|P#^EHR|F#^LIS

expect:
  orders: [ { service: BMP, status: revoked }, { service: K, status: completed }, { service: NA, status: active } ]
