story: An A45 moves a visit with its open order to another patient. That is one doubt, and the
  EHR's cancel reaches the lab under the former patient.
site: hub
config:
  feeds: { ehr: { adt: true }, lis: { results: reports } }

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|I|||||||||||||||||V#^^^HOSP
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ADT^A28|C#-2|P|2.5.1
      EVN|A28
      PID|1||M#B^^^HOSP^MR||OTHER^PAT||19800202|F
      PV1|1|N
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ADT^A45|C#-3|P|2.5.1
      EVN|A45
      PID|1||M#B^^^HOSP^MR||OTHER^PAT||19800202|F
      MRG|M#^^^HOSP^MR||||V#^^^HOSP
      PV1|1|I|||||||||||||||||V#^^^HOSP
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ORM^O01|C#-4|P|2.5.1
      PID|1||M#B^^^HOSP^MR||OTHER^PAT||19800202|F
      ORC|CA|P#^EHR
      OBR|1|P#^EHR||K^Potassium^L

expect:
  heard: { LIS: [ NW, { ORC-1: CA, ORC-2.1: P#, PID-3.1: M# } ], EHR: [] }
  attention: [ { kind: doubt, numbers: { contains: P# } } ]
