story: A result has no order, and then its placer number is given to another patient. The result fails
  instead of completing that order.
site: results

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302110000||ORU^R01|C#-1|P|2.5.1
      PID|1||M#B^^^HOSP^MR||EXAMPLE^ALEX||19800101|M
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021100|||F
      OBX|1|NM|K^Potassium^L||6.8|mmol/L|||||F
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L

expect:
  orders: [ { patient: M#, filler: none, status: active, task: { outputs: none } } ]
  reports: [ { patient: M#B, order: none } ]
  failed: [ { cause: patient-mismatch, message: C#-1 } ]
