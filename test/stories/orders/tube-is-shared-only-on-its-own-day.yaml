story: An add-on in a later message shares the first tube. The same tube number on another day, or
  of another type, is another specimen.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||OML^O21|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#A^EHR
      OBR|1|||MG^Magnesium^L
      SPM|1|T#||SER|||||||||||||202604140840
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||OML^O33|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      SPM|1|T#||SER|||||||||||||202604140840
      ORC|NW|P#B^EHR
      OBR|1|||TSH^Thyrotropin^L
  - expect:
      specimens: [ { number: T# } ]
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||OML^O21|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#C^EHR
      OBR|1|||UA^Urinalysis^L
      SPM|1|T#||UR|||||||||||||202604140840
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604210900||OML^O21|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#D^EHR
      OBR|1|||LAC^Lactate^L
      SPM|1|T#||SER|||||||||||||202604210840

expect:
  specimens:
    - { type: SER, collected: 2026-04-14T08:40:00-05:00 }
    - { type: UR }
    - { type: SER, collected: 2026-04-21T08:40:00-05:00 }
  attention: []
