story: >-
  Results of two tests on one accession come one by one, in lab codes.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||NA^Sodium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORU^R01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|RE|P#^EHR|F#^LIS
      OBR|1|P#^EHR|F#^LIS|101^Potassium^99LAB|||||||||||||||||||||F
      OBX|1|NM|K^Potassium^L||4.1|mmol/L|||||F
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORU^R01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|RE|P#^EHR|F#^LIS
      OBR|1|P#^EHR|F#^LIS|102^Sodium^99LAB|||||||||||||||||||||F
      OBX|1|NM|NA^Sodium^L||140|mmol/L|||||F

expect:
  orders: [ { service: K, status: completed }, { service: NA, status: completed } ]
  reports: [ { order: K }, { order: NA } ]
