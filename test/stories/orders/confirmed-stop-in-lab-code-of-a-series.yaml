story: >-
  The lab confirms the stop of a series in its own code, after two draws.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR|||||1^Q6H^X3^202603021000
      OBR|1|P#^EHR||TROP^Troponin^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#A^LIS||CM
      OBR|1|P#^EHR|F#A^LIS|103^Troponin^99LAB|||202603021000
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#B^LIS||CM
      OBR|1|P#^EHR|F#B^LIS|103^Troponin^99LAB|||202603021600
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|DC|P#^EHR
      OBR|1|P#^EHR||TROP^Troponin^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100500||ORM^O01|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|DR|P#^EHR
      OBR|1|P#^EHR||103^Troponin^99LAB

expect:
  orders: [ { parent: none, status: revoked }, { status: completed }, { status: completed } ]
  attention: []
