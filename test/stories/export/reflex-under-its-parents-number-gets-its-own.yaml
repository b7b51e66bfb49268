story: The lab reports a reflex test under its parent's placer number. The EHR gets SN with none,
  its NA goes to the lab, and so does its cancel of that test alone.
site: hub

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||TSH^TSH^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|P#^EHR|F#^LIS|TSH^TSH^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#R^LIS||SC
      OBR|1|P#^EHR|F#R^LIS|FT4^Free T4^L|||||||G
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NA|P#R^EHR|F#R^LIS
      OBR|1|P#R^EHR|F#R^LIS|FT4^Free T4^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100500||ORM^O01|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|CA|P#R^EHR|F#R^LIS
      OBR|1|P#R^EHR|F#R^LIS|FT4^Free T4^L

expect:
  heard:
    EHR about F#R: [ { ORC-1: SN, ORC-2: none, OBR-4.1: FT4 } ]
    LIS: [ NW, { ORC-1: NA, ORC-2.1: P#R }, { ORC-1: CA, ORC-2.1: P#R, ORC-3.1: F#R } ]
  attention: []
