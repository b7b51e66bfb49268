story: A correction carries the placer number of the patient's next potassium. The report stays with
  its own order, the other stays open, and a person is asked to look.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302110000||ORU^R01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#A^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021100|||F
      OBX|1|NM|K^Potassium^L||6.1|mmol/L|||||F
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302111000||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302120000||ORU^R01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#B^EHR|F#^LIS|K^Potassium^L|||202603021015|||||||||||||||202603021200|||C
      OBX|1|NM|K^Potassium^L||4.1|mmol/L|||||C

expect:
  orders:
    - { placer: P#A, status: completed, task: { outputs: K } }
    - { placer: P#B, filler: none, status: active, task: { outputs: none } }
  reports: [ { status: corrected, order: { placer: P#A }, results: [ { value: 4.1 } ] } ]
  attention: [ { kind: doubt, numbers: { contains: P#A } } ]
