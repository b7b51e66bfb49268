story: >-
  A reflex is marked G on an accession that two tests share. It becomes an order, and fails nothing.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||TSH^TSH^L
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||CM
      OBR|1|P#^EHR|F#^LIS|TSH^TSH^L
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|P#^EHR|F#^LIS|FT4^Free T4^L|||||||G

expect:
  orders: [ { service: TSH }, { service: K }, { service: FT4 } ]
