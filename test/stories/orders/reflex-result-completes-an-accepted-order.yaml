story: >-
  A culture is accepted, and a final Gram stain is reported under its own number. The culture stays open.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||CUL^Culture^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|OK|P#^EHR|F#A^LIS
      OBR|1|P#^EHR|F#A^LIS|CUL^Culture^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORU^R01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|RE|P#^EHR|F#B^LIS
      OBR|1|P#^EHR|F#B^LIS|GRAM^Gram stain^L|||||||||||||||||||||F
      OBX|1|ST|GRAM^Gram stain^L||No organisms||||||F

expect:
  orders: [ { service: CUL, status: active }, { service: GRAM, status: completed } ]
