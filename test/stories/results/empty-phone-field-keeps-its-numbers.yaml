story: PID-13 and PID-14 are replaced and cleared each by itself.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ADT^A28|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F|||||5550100|5550200
      PV1|1|N
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ADT^A31|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F|||||5550101
      PV1|1|N
  - expect:
      patients: [ { phones: [ '5550101', '5550200' ] } ]
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100300||ADT^A31|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F||||||""
      PV1|1|N

expect:
  patients: [ { phones: [ '5550101' ] } ]
