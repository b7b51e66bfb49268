story: >-
  The placer gave a specimen type, and the lab the id. A stop with no number finds the order by that id.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||OML^O21|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
      SPM|1|||BLD
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||OML^O21|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L
      SPM|1|^S#&LIS||BLD
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||OML^O21|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|OC||||CA
      OBR|1|||K^Potassium^L
      SPM|1|^S#&LIS||BLD

expect:
  orders: [ { status: revoked } ]
