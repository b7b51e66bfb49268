story: An answer of two lines is one answer. A change shortens it to one line, and the next deletes
  it.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||USA^Ultrasound abdomen^L
      OBX|1|TX|HX^History^L||Never had
      OBX|2|TX|HX^History^L||gallstones
  - expect:
      orders: [ { answers: [ "HX=Never had\ngallstones" ] } ]
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR
      OBR|1|||USA^Ultrasound abdomen^L
      OBX|1|TX|HX^History^L||Unknown
  - expect:
      orders: [ { answers: [ HX=Unknown ] } ]
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR
      OBR|1|||USA^Ultrasound abdomen^L
      OBX|1||HX^History^L||||||||D

expect:
  orders: [ { answers: none } ]
  attention: []
