story: >-
  A late change corrects one answer, and a newer one gave only another. The correction applies, or is a doubt.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302080000||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
      OBX|1|ST|PREG^Question^L||no||||||F
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302120000||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|XO|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
      OBX|1|ST|FAST^Question^L||yes||||||F
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100000||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|XO|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
      OBX|1|ST|PREG^Question^L||yes||||||F

expect:
  oneOf:
    - orders: [ { answers: { contains: PREG=yes } } ]
    - attention: [ doubt ]
