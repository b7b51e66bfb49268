story: Radiology places and fills its own order, so its status may bring the patient's new surname.
site: inbound
config:
  feeds:
    ehr: { role: placer, patients: { update: true }, placeholders: [ PENDING ] }
    lis: { role: filler, patients: { update: true }, matching: { reuseAfter: 7d } }
    ris: { patients: { update: true } }

steps:
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^RIS|F#^RIS
      OBR|1|||USA^Ultrasound abdomen^L
  - from: RIS
    hl7: |
      MSH|^~\&|RIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||DOE^JAN||19640229|F
      ORC|SC|P#^RIS|F#^RIS||IP
      OBR|1|||USA^Ultrasound abdomen^L

expect:
  patients: [ { name: DOE^JAN } ]
  attention: []
