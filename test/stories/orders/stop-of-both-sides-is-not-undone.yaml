story: Radiology cancels for a no-show and the doctor cancels too. A new start reopens nothing, and
  a completion completes the order, as a doubt.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||USA^Ultrasound abdomen^L
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|OC|P#^EHR|F#^RIS
      OBR|1|||USA^Ultrasound abdomen^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|CA|P#^EHR
      OBR|1|||USA^Ultrasound abdomen^L
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140940||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^RIS||IP
      OBR|1|||USA^Ultrasound abdomen^L
  - expect:
      orders: [ { status: revoked } ]
      attention: [ { kind: doubt, numbers: { contains: P# } } ]
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140950||ORM^O01|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^RIS||CM
      OBR|1|||USA^Ultrasound abdomen^L

expect:
  orders: [ { status: completed } ]
  attention: { contains: { kind: doubt, numbers: { contains: P# } } }
