story: Two patients each get a second record under another authority. The pair of systems is one
  doubt, and the same number with another birth date is none.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#A^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#B^^^HOSP^MR||EXAMPLE^ALEX||19800101|M
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#A^^^EAST#^MR||TEST^PAT||19700101|F
      ORC|NW|P#C^EHR
      OBR|1|P#C^EHR||CBC^Blood count^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#B^^^EAST#^MR||EXAMPLE^ALEX||19800101|M
      ORC|NW|P#D^EHR
      OBR|1|P#D^EHR||CBC^Blood count^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100500||ORM^O01|C#-5|P|2.5.1
      PID|1||M#A^^^WEST#^MR||Sample^Robin||19850607|M
      ORC|NW|P#E^EHR
      OBR|1|P#E^EHR||TROP^Troponin^L

expect:
  attention: [ { kind: doubt, text: { contains: [ identifierSystems, EAST# ] } } ]
