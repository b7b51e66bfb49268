story: >-
  The lab accepts a blood count, and then cancels its differential. The blood count stays open.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||CBC^Blood count^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|OK|P#^EHR|F#^LIS||SC
      OBR|1|P#^EHR|F#^LIS|CBC^Blood count^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|OC|P#^EHR|F#^LIS||CA
      OBR|1|P#^EHR|F#^LIS|DIFF^Differential^L

expect:
  orders: [ { service: CBC, status: active }, { service: DIFF, status: revoked } ]
