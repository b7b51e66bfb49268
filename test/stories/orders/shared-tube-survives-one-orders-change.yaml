story: >-
  Two orders share a tube. A change of one to urine leaves the other its blood, as a doubt.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||OML^O21|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
      SPM|1|S#&EHR||BLD
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||NA^Sodium^L
      SPM|1|S#&EHR||BLD
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||OML^O21|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|XO|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
      SPM|1|S#&EHR||UR

expect:
  orders: { contains: { service: NA, specimens: [ { type: BLD } ] } }
  attention: [ doubt ]
