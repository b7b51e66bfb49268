story: A final result has another birth date than the record. Nothing is written until the operator
  confirms the patient, and the record keeps its date.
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
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302110000||ORU^R01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700110|F
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021100|||F
      OBX|1|NM|K^Potassium^L||4.1|mmol/L|||||F
  - expect:
      orders: [ { status: active } ]
      reports: []
      failed: [ patient-mismatch ]
  - confirm: M#

expect:
  patients: [ { birthDate: 1970-01-01 } ]
  orders: [ { status: completed } ]
  reports: [ { status: final, order: K } ]
