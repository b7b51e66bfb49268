story: Two systems give one id to two doctors. The second order names its own doctor, and a change
  does not rename the first.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#A^EHR||||||||||D#^SAMPLE^ROBIN
      OBR|1|P#A^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#B^EHR||||||||||D#^EXAMPLE^ALEX
      OBR|1|P#B^EHR||CBC^Blood count^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|XO|P#B^EHR||||||||||D#^EXAMPLE^ALEX
      OBR|1|P#B^EHR||CBC^Blood count^L

expect:
  orders: [ { service: K, requester: SAMPLE }, { service: CBC, requester: ALEX EXAMPLE } ]
  warnings: { contains: not linked }
  attention: []
