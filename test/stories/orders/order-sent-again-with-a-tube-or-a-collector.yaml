story: Three orders are sent again with another start. The one that adds a tube and the one that
  adds a collector are restated, and the third gets a sibling.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||OML^O21|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#A^EHR|||||^^^202604141000
      OBR|1|||MG^Magnesium^L
      ORC|NW|P#B^EHR|||||^^^202604141000
      OBR|1|||TSH^Thyrotropin^L
      ORC|NW|P#C^EHR|||||^^^202604141000
      OBR|1|||LAC^Lactate^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604141025||OML^O21|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#A^EHR|||||^^^202604141020
      OBR|1|||MG^Magnesium^L
      SPM|1|T#||SER
      ORC|NW|P#B^EHR|||||^^^202604141020
      OBR|1|||TSH^Thyrotropin^L||||||N#^NURSE^AL
      ORC|NW|P#C^EHR|||||^^^202604141400
      OBR|1|||LAC^Lactate^L

expect:
  orders:
    - { service: MG, specimens: [ { number: T# } ] }
    - { service: TSH }
    - { service: LAC, when: 2026-04-14T10:00:00-05:00 }
    - { service: LAC, when: 2026-04-14T14:00:00-05:00 }
  attention: []
