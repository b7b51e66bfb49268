story: Two cultures share an accession, and each has an isolate 1. OBR-29's placer number, or OBR-50, says
  which one is meant.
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
      OBR|1||F#^LIS|MIC^Susceptibility^L|||202603021015|||||||||||||||202603021200|||F|ORG&Organism&L^1|||P#B&EHR^F#&LIS
      OBX|1|NM|AMP^Ampicillin^L||8|||R|||F
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302153000||ORU^R01|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1||F#^LIS|DISK^Disk diffusion^L|||202603021015|||||||||||||||202603021300|||F|ORG&Organism&L^1|||^F#&LIS|||||||||||||||||||||ANA^Anaerobic culture^L
      OBX|1|NM|MTZ^Metronidazole^L||30|||S|||F

expect:
  observations: [ ORG, ORG, { code: AMP, under: [ BFRAG ] }, { code: MTZ, under: [ BFRAG ] } ]
  attention: []
