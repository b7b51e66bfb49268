story: A45 moves one of two visits to another patient, and names no prior one. The finished order
  goes with its report, the open one is a doubt, and the visit number is free for the first patient
  again.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#A^^^HOSP^MR||TEST^PAT||19700101|F||||||||||A#A^^^HOSP^AN
      PV1|1|E|ED^1||||||||||||||||V#A
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||K^Potassium^L
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||CBC^Blood count^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100200||ORM^O01|C#-2|P|2.5.1
      PID|1||M#A^^^HOSP^MR||TEST^PAT||19700101|F||||||||||A#A^^^HOSP^AN
      PV1|1|O|CLINIC^1||||||||||||||||V#B
      ORC|NW|P#C^EHR
      OBR|1|P#C^EHR||TROP^Troponin^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100300||ORU^R01|C#-3|P|2.5.1
      PID|1||M#A^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#A^EHR|F#^LIS|K^Potassium^L|||202603021000|||||||||||||||202603021030|||F
      OBX|1|NM|K^Potassium^L||4.1||||||F
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100400||ADT^A45|C#-4|P|2.5.1
      PID|1||M#B^^^HOSP^MR||EXAMPLE^ALEX||19800101|M||||||||||A#B^^^HOSP^AN
      MRG|||A#A^^^HOSP^AN||V#A
      PV1|1|E|ED^1||||||||||||||||V#A
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100500||ORM^O01|C#-5|P|2.5.1
      PID|1||M#A^^^HOSP^MR||TEST^PAT||19700101|F
      PV1|1|E|ED^1||||||||||||||||V#A
      ORC|NW|P#D^EHR
      OBR|1|P#D^EHR||K^Potassium^L

expect:
  orders:
    - { placer: P#A, patient: M#B, status: completed, task: { for: M#B }, visit: { patient: M#B } }
    - { placer: P#B, patient: M#B, status: active }
    - { placer: P#C, patient: M#A, visit: { patient: M#A } }
    - { placer: P#D, patient: M#A, visit: { patient: M#A } }
  reports: [ { patient: M#B, results: [ { patient: M#B } ] } ]
  attention: [ { kind: doubt, numbers: P#B } ]
