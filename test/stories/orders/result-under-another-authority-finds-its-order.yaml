story: A result stamps the lab's authority on the placer number, and completes the order with a
  warning.
site: results

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORU^R01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|RE|P#^LAB|F#^LIS
      OBR|1|||MG^Magnesium^L|||||||||||||||||||||F
      OBX|1|NM|MG^Magnesium^L||1.9|mg/dL|||||F

expect:
  orders: [ { status: completed } ]
  warnings: { contains: identifierSystems }
