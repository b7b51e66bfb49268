story: Two draws share a filler number and have no OBR-22. The second was drawn after the first result was
  sent, so it replaces nothing.
site: results

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302113000||ORU^R01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1||F#^LIS|K^Potassium^L|||202603021015||||||||||||||||||F
      OBX|1|NM|K^Potassium^L||5|mmol/L|||||F
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302123000||ORU^R01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1||F#^LIS|K^Potassium^L|||202603021215||||||||||||||||||F
      OBX|1|NM|K^Potassium^L||6|mmol/L|||||F

expect:
  reports:
    - { results: [ { value: 5 } ] }
    - { results: [ { value: 6 } ] }
  attention: []
