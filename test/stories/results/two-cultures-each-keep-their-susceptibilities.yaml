story: Two cultures share an accession, and their panels share OBR-4 and OBR-26. Neither replaces the other.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302113000||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#A^EHR
      OBR|1|P#A^EHR||CX^Culture^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302123000||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#B^EHR
      OBR|1|P#B^EHR||ANA^Anaerobic culture^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302133000||ORU^R01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#A^EHR|F#^LIS|CX^Culture^L|||202603021015|||||||||||||||202603021100|||P
      OBX|1|CE|ORG^Organism^L|1|ECOLI^ECOLI^L||||||P
      OBR|1|P#B^EHR|F#^LIS|ANA^Anaerobic culture^L|||202603021015|||||||||||||||202603021100|||P
      OBX|1|CE|ORG^Organism^L|1|BFRAG^BFRAG^L||||||P
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302143000||ORU^R01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1||F#^LIS|MIC^Susceptibility^L|||202603021015|||||||||||||||202603021200|||F|ORG&Organism&L^1|||P#A&EHR^F#&LIS
      OBX|1|NM|AMP^Ampicillin^L||2|||S|||F
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302153000||ORU^R01|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1||F#^LIS|MIC^Susceptibility^L|||202603021015|||||||||||||||202603021300|||F|ORG&Organism&L^1|||P#B&EHR^F#&LIS
      OBX|1|NM|AMP^Ampicillin^L||16|||R|||F
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302163000||ORU^R01|C#-6|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1||F#^LIS|MIC^Susceptibility^L|||202603021015|||||||||||||||202603021400|||C|ORG&Organism&L^1|||P#B&EHR^F#&LIS
      OBX|1|NM|AMP^Ampicillin^L||32|||R|||C

expect:
  observations: [ ORG, ORG, { value: 2, under: [ ECOLI ] }, { value: 32, under: [ BFRAG ] } ]
  attention: []
