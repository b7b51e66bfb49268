story: >-
  Two tests share an accession, and the lab tells of each in its own code. The end of the sodium is not that of the potassium.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||NA^Sodium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|P#^EHR|F#^LIS|101^Potassium^99LAB
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||CM
      OBR|1|P#^EHR|F#^LIS|102^Sodium^99LAB

expect:
  orders: [ { service: K, status: active }, { service: NA, status: completed } ]
