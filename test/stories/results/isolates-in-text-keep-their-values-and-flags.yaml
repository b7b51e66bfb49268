story: Three isolates are named in text. A delta names the first anew, with a flag on its second line and a
  susceptibility. The others stay.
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
      OBX|1|TX|ORG^Organism^L|1|Rods||||||P
      OBX|1|TX|ORG^Organism^L|2|Cocci||||||P
      OBX|1|TX|ORG^Organism^L|3|Yeast||||||P
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302133000||ORU^R01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|CX^Culture^L|||202603021015|||||||||||||||202603021200|||P
      OBX|1|TX|ORG^Organism^L|1|E. coli||||||P
      OBX|1|TX|ORG^Organism^L|1|ESBL|||AA|||P
      OBX|1|NM|AMP^Ampicillin^L|1|8|||R|||F

expect:
  reports:
    [
      {
          results:
            [
              { value: { contains: ESBL }, flags: [ AA ] },
              { value: Cocci },
              { value: Yeast },
              { code: AMP, under: present }
            ]
        }
    ]
  attention: []
