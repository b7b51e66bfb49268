story: >-
  A series shares its placer number with another test, and the lab uses its own codes. The first draw does not end it.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR|||||1^Q6H^X3^202603021000
      OBR|1|P#^EHR||TROP^Troponin^L
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|SC|P#^EHR|F#A^LIS||CM
      OBR|1|P#^EHR|F#A^LIS|103^Troponin^99LAB|||202603021000

expect:
  orders: [ { service: TROP, parent: none, status: active }, { parent: TROP, status: completed }, { service: K, status: active } ]
  attention: []
