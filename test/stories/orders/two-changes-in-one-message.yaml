story: >-
  Two changes of one order in one message: the later wins.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
      DG1|1||E87.5^^I10
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|XO|P#^EHR|||||^^^^^S
      OBR|1|P#^EHR||K^Potassium^L
      DG1|1||N18.4^^I10
      ORC|XO|P#^EHR|||||^^^^^A
      OBR|1|P#^EHR||K^Potassium^L
      DG1|1||I50.9^^I10

expect:
  orders: [ { priority: asap, reasons: [ I50.9 ] } ]
