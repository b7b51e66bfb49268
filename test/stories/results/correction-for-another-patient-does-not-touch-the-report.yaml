story: A correction has the numbers of one patient's finished order and the name of another. It fails,
  and the first patient's value stays.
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
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021100|||F
      OBX|1|NM|K^Potassium^L||4.1|mmol/L|||||F
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302120000||ORU^R01|C#-3|P|2.5.1
      PID|1||M#B^^^HOSP^MR||EXAMPLE^ALEX||19800101|M
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021200|||C
      OBX|1|NM|K^Potassium^L||6.8|mmol/L|||||C

expect:
  patients: [ M# ]
  reports: [ { status: final, patient: M#, results: [ { value: 4.1 } ] } ]
  failed: [ { cause: patient-mismatch, message: C#-3 } ]
