story: After a downtime the lab's results come before the order that it took on paper. The order is
  complete as it arrives, so the lab is not asked to do it again.
site: hub
config:
  feeds: { lis: { results: status } }

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302110000||ORU^R01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021100|||P
      OBX|1|NM|K^Potassium^L||4.1|mmol/L|||||P
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302113000||ORU^R01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021130|||F
      OBX|1|NM|K^Potassium^L||4.1|mmol/L|||||F
  - expect:
      patients: []
      orders: []
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L

expect:
  orders: [ { filler: F#, status: completed, task: completed } ]
  reports: []
  heard:
    LIS: []
