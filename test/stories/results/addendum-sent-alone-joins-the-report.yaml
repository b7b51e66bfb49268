story: A radiologist's addendum comes by itself, under a code of its own. The report keeps its text and
  gains the addendum.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|P#^EHR
      OBR|1|P#^EHR||CXR^Chest X-ray^L
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|20260302110000||ORU^R01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|CXR^Chest X-ray^L|||202603021015|||||||||||||||202603021100|||F
      OBX|1|FT|IMP^Impression^L||Lungs:\.br\  Clear.||||||F
      ZDS|1.2.3.4.#^RIS^Application^DICOM
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|20260302160000||ORU^R01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      OBR|1|P#^EHR|F#^LIS|CXR^Chest X-ray^L|||202603021015|||||||||||||||202603021600|||F
      OBX|1|TX|ADT^Addendum^L||A 6 mm nodule.||||||F

expect:
  orders: [ { status: completed, task: { outputs: CXR } } ]
  reports:
    - { status: amended, category: RAD, text: "Lungs:\n  Clear.\nA 6 mm nodule." }
  attention: []
