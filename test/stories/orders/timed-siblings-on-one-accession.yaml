story: >-
  Two timed tests get one accession. The stop of the second is not that of the first.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR|||||^^^202603021000
      OBR|1|P#^EHR||K^Potassium^L
      ORC|NW|P#^EHR|||||^^^202603021600
      OBR|1|P#^EHR||K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#^LIS||IP||^^^202603021000
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|OC|P#^EHR|F#^LIS||CA||^^^202603021600
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L

expect:
  orders: [ { status: active, task: in-progress }, { status: revoked, when: { contains: "T16" } } ]
