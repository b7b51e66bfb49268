story: An app cancels the EHR's order, and the lab is unable to. The EHR hears that the order
  goes on, and the operator of the refusal until the lab does cancel.
site: hub

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L
  - edit: ServiceRequest?identifier=P#
    set: { status: revoked }
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|UC|P#^EHR|F#^LIS|||||||||||||^On the analyzer
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L
  - expect:
      attention: [ { kind: refused, text: { contains: On the analyzer } } ]
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|OC|P#^EHR|F#^LIS||CA
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L

expect:
  heard:
    LIS: [ NW, CA ]
    EHR: [ SC, OC, { ORC-1: SC, ORC-5: SC }, OC ]
  attention: []
