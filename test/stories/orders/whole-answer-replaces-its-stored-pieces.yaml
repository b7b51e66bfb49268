story: Two lines of an answer are stored apart, and a change that has them in a row leaves one answer.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||USA^Ultrasound abdomen^L
      OBX|1|TX|HX^History^L||Never had
      OBX|2|ST|FAST^Fasting^L||No
      OBX|3|TX|HX^History^L||gallstones
  - expect:
      orders: [ { answers: [ HX=Never had, FAST=No, HX=gallstones ] } ]
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR
      OBR|1|||USA^Ultrasound abdomen^L
      OBX|1|TX|HX^History^L||Never had
      OBX|2|TX|HX^History^L||gallstones

expect:
  orders: [ { answers: [ "HX=Never had\ngallstones", FAST=No ] } ]
  attention: []
