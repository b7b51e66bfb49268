story: The lab sends the record number bare, and has not heard of the merge. Its result still
  completes the order, under the survivor.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#T^^^HOSP^MR||TRAUMA^ALPHA||19000101|U
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ADT^A40|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      MRG|M#T^^^HOSP^MR
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORU^R01|C#-3|P|2.5.1
      PID|1||M#T||TRAUMA^ALPHA||19000101|U
      OBR|1|P#^EHR|F#^LIS|K^Potassium^L|||202603021000|||||||||||||||202603021030|||F
      OBX|1|NM|K^Potassium^L||4.1||||||F

expect:
  orders: [ { patient: M#, status: completed } ]
  reports: [ { patient: M#, order: K } ]
