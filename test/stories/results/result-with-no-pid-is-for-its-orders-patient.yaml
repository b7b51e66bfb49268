story: An analyzer's result has a placer number and no PID. It fails until the order comes, and is then
  stored for the order's patient.
site: results

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302110000||ORU^R01|C#-1|P|2.5.1
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021100|||F
      OBX|1|NM|K^Potassium^L||4.1|mmol/L|||||F
  - expect:
      failed: [ order-not-found ]
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L

expect:
  orders: [ { status: completed } ]
  reports: [ { patient: M#, order: K, results: [ { patient: M#, value: 4.1 } ] } ]
