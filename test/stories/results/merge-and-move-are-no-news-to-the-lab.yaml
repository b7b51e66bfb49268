story: A trauma record with a specimen, a diagnosis and an allergy is merged, and the lab hears
  nothing. Its account is then moved, which is one doubt, and the cancel still reaches the lab.
site: hub
config:
  feeds: { ehr: { adt: true } }

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#T^^^HOSP^MR||TRAUMA^ALPHA||19000101|U||||||||||A#^^^HOSP^AN
      PV1|1|E|ED^1||||||||||||||||V#
      AL1|1||PCN^Penicillin
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L|||||||||||SER
      DG1|1||E87.5^Hyperkalemia^I10
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302110000||ADT^A40|C#-2|P|2.5.1
      PID|1||M#A^^^HOSP^MR||TEST^PAT||19700101|F
      MRG|M#T^^^HOSP^MR
  - expect:
      orders: [ { patient: M#A } ]
      heard: { LIS: [ NW ] }
      attention: []
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302111000||ADT^A44|C#-3|P|2.5.1
      PID|1||M#B^^^HOSP^MR||EXAMPLE^ALEX||19800101|M||||||||||A#^^^HOSP^AN
      MRG|M#A^^^HOSP^MR||A#^^^HOSP^AN
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302112000||ORM^O01|C#-4|P|2.5.1
      PID|1||M#B^^^HOSP^MR||EXAMPLE^ALEX||19800101|M
      ORC|CA|P#^EHR

expect:
  orders: [ { patient: M#B, status: revoked } ]
  heard: { LIS: [ NW, { ORC-1: CA, PID-3.1: { oneOf: [ M#T, M#A ] } } ] }
  attention: [ { kind: doubt, numbers: P# } ]
