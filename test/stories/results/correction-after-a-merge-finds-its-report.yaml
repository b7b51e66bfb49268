story: A result is stored for a trauma record, which is then merged. The correction names the survivor,
  and changes the same report.
site: results

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302110000||ORU^R01|C#-1|P|2.5.1
      PID|1||M#T^^^HOSP^MR||TRAUMA^ALPHA||19000101|U
      OBR|1||F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021100|||F
      OBX|1|NM|K^Potassium^L||6.1|mmol/L|||||F
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302113000||ADT^A28|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|N
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302113100||ADT^A40|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      MRG|M#T^^^HOSP^MR
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302120000||ORU^R01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1||F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021200|||C
      OBX|1|NM|K^Potassium^L||4.1|mmol/L|||||C

expect:
  reports: [ { status: corrected, patient: M#, results: [ { patient: M#, value: 4.1 } ] } ]
  observations: [ K ]
