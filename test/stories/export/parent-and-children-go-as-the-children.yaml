story: The EHR sends a parent with two children, and then cancels the parent. The lab gets and
  loses the two children.
site: hub

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|PA|P#^EHR
      OBR|1|P#^EHR||GTT^Glucose tolerance^L
      ORC|CH|P#A^EHR||||||P#&EHR
      OBR|1|P#A^EHR||GLU0^Glucose fasting^L
      ORC|CH|P#B^EHR||||||P#&EHR
      OBR|1|P#B^EHR||GLU2^Glucose 2 h^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|CA|P#^EHR
      OBR|1|P#^EHR||GTT^Glucose tolerance^L

expect:
  heard:
    LIS about P#: []
    LIS about P#A: [ NW, CA ]
    LIS about P#B: [ NW, CA ]
    EHR: []
  attention: []
