story: A snapshot with no insurer, allergy, specimen or note removes the placer's, and leaves the
  lab's note.
site: inbound
config: { feeds: { ehr: { changes: snapshot } } }

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||OML^O21|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      IN1|1||I#A|Acme
      AL1|1|DA|LTX^Latex^L
      ORC|NW|P#^EHR
      OBR|1|||MG^Magnesium^L
      NTE|1||Call ward 4
      SPM|1|T#||SER|||||||||||||202604140840
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||OML^O21|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||SC
      OBR|1|||MG^Magnesium^L
      NTE|1||Short sample
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||OML^O21|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#^EHR
      OBR|1|||MG^Magnesium^L

expect:
  orders:
    - insurers: none
      allergies: none
      specimens: none
      notes: { contains: Short sample, lacks: ward 4 }
  attention: []
