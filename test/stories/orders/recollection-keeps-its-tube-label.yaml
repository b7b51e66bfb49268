story: >-
  A recollection under the same specimen id gets its own Specimen.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||OML^O21|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
      SPM|1|S#&EHR||BLD
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||OML^O21|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#A^LIS||IP
      OBR|1|P#^EHR|F#A^LIS|K^Potassium^L
      SPM|1|S#&EHR||BLD|||||||||||||202603021000
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260303101000||OML^O21|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#B^LIS||IP
      OBR|1|P#^EHR|F#B^LIS|K^Potassium^L
      SPM|1|S#&EHR||BLD|||||||||||||202603031000

expect:
  specimens: [ { number: S# }, { number: S# } ]
