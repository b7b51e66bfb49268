story: Radiology enters an exam with its own number in both ORC-2 and ORC-3. The EHR is asked for a
  placer number all the same, and radiology gets it.
site: departments

steps:
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|F#^RIS|F#^RIS
      OBR|1|F#^RIS|F#^RIS|XR^Chest film^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NA|P#^EHR|F#^RIS
      OBR|1|P#^EHR|F#^RIS|XR^Chest film^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|CA|P#^EHR
      OBR|1|P#^EHR||XR^Chest film^L

expect:
  attention: []
  orders: [ { status: revoked } ]
  heard:
    LIS: []
    RIS: [ { ORC-1: NA, ORC-2.1: P# }, { ORC-1: CA, ORC-2.1: P#, ORC-3.1: F# } ]
    EHR: [ { ORC-1: SN, ORC-2: none, ORC-3.1: F# } ]
