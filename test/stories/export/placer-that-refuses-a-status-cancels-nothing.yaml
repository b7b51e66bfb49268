story: The EHR cannot file the lab's status, and answers it with UA. That message fails, and the lab
  keeps the order.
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
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ORR^O02|C#-3|P|2.5.1
      MSA|AE|<EHR MSH-10>|Unknown status
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|UA|P#^EHR|F#^LIS
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L

expect:
  attention: []
  orders: [ { status: active } ]
  failed: [ { text: { contains: Unknown status } } ]
  heard:
    LIS: [ NW ]
    EHR: [ SC ]
