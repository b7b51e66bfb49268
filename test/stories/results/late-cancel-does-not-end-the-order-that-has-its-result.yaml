story: The lab's OBR-25 X of a first attempt is stuck behind the preliminary result of the second. Its
  OBR-22 shows its age, so the order stays in progress.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302113000||ORU^R01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021130|||P
      OBX|1|NM|K^Potassium^L||4.1|mmol/L|||||P
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302113100||ORU^R01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021030|||X

expect:
  orders: [ { status: active, task: in-progress } ]
  reports: [ { status: preliminary, results: [ { value: 4.1, status: preliminary } ] } ]
