story: The susceptibilities come a day after the culture, in a message of their own, and name their
  organism by a sub-id with components.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||UCX^Urine culture^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260303090000||ORU^R01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|UCX^Urine culture^L|||202603021015|||||||||||||||202603030900|||F
      OBX|1|CWE|ORG^Organism^L|^1^1|ECOL^Escherichia coli^L||||||F
      OBX|2|CWE|ORG^Organism^L|^2^1|KPNE^Klebsiella pneumoniae^L||||||F
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260304090000||ORU^R01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1||F#M^LIS|MIC^Susceptibility^L|||202603021015||||G|||||||||||202603040900|||F|ORG&Organism&L^&2&1|||P#&EHR^F#&LIS
      OBX|1|SN|AMP^Ampicillin^L||>=^32|ug/mL||R|||F

expect:
  orders: [ { service: UCX, status: completed }, { service: MIC, parent: UCX, status: completed } ]
  observations:
    - { value: ECOL }
    - { value: KPNE }
    - { code: AMP, under: [ KPNE ] }
  attention: []
