story: A preliminary, a final and a correction all come before their order. They stay one report, at
  its last version, with one specimen.
site: results

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302110000||ORU^R01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021100|||P
      OBX|1|NM|K^Potassium^L||5.9|mmol/L|||||P
      SPM|1|^S#&LIS||SER^Serum^HL70487
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302110000||ORU^R01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021130|||F
      OBX|1|NM|K^Potassium^L||5.8|mmol/L|||||F
      SPM|1|^S#&LIS||SER^Serum^HL70487
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302110000||ORU^R01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021200|||C
      OBX|1|NM|K^Potassium^L||4.1|mmol/L|||||C
      SPM|1|^S#&LIS||SER^Serum^HL70487
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L

expect:
  orders: [ { status: completed, task: { status: completed, outputs: K } } ]
  reports: [ { status: corrected, order: K, results: [ { value: 4.1 } ] } ]
  observations: [ K ]
  specimens: [ { number: S# } ]
  attention: []
