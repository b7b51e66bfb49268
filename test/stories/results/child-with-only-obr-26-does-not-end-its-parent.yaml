story: Final susceptibilities come under the culture's numbers with no OBR-29. The culture stays open until
  its own final.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302113000||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||CX^Culture^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302123000||ORU^R01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|CX^Culture^L|||202603021015|||||||||||||||202603021100|||P
      OBX|1|CE|ORG^Organism^L|1|ECOLI^ECOLI^L||||||P
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302133000||ORU^R01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|MIC^Susceptibility^L|||202603021015|||||||||||||||202603021200|||F|ORG&Organism&L^1
      OBX|1|NM|AMP^Ampicillin^L||8|||R|||F
  - expect:
      orders:
        - { service: CX, status: active }
        - { service: MIC, parent: CX, status: completed }
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302143000||ORU^R01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|CX^Culture^L|||202603021015|||||||||||||||202603021300|||F
      OBX|1|CE|ORG^Organism^L|1|ECOLI^ECOLI^L||||||F
      OBR|1|P#^EHR|F#^LIS|MIC^Susceptibility^L|||202603021015|||||||||||||||202603021300|||C|ORG&Organism&L^1
      OBX|1|NM|AMP^Ampicillin^L||16|||R|||F

expect:
  orders:
    - { service: CX, status: completed }
    - { service: MIC, status: completed }
  observations: [ ORG, { code: AMP, value: 16, under: [ ECOLI ] } ]
  attention: []
