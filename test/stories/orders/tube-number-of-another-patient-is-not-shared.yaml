story: Two patients' tubes have one number on one day, and are two specimens.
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
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||OML^O21|C#-2|P|2.5.1
      PID|1||M#B^^^HOSP^MR||POE^LOU||19510707|M
      ORC|NW|P#B^EHR
      OBR|1|||MG^Magnesium^L
      SPM|1|T#||SER|||||||||||||202604140850

expect:
  specimens: [ { collected: 2026-04-14T08:40:00-05:00 }, { collected: 2026-04-14T08:50:00-05:00 } ]
