story: Two orders share a tube, and the lab reports its collection under one of them. The other's
  Specimen changes too, and the lab is not told what it said itself.
site: hub

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||OML^O21|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
      SPM|1|S#&EHR||SER^Serum^L
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||NA^Sodium^L
      SPM|1|S#&EHR||SER^Serum^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||OML^O21|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#A^EHR|F#^LIS||IP
      OBR|1|P#A^EHR|F#^LIS|K^Potassium^L
      SPM|1|S#&EHR||SER^Serum^L|||VENIP^Venipuncture^L||||||||||202603021001

expect:
  heard:
    LIS about P#A: [ NW ]
    LIS about P#B: [ NW ]
    EHR: [ { ORC-1: SC, ORC-2.1: P#A } ]
