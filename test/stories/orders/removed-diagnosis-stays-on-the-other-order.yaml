story: Three orders share a diagnosis and an insurer. One replaces them, one deletes the diagnosis,
  and the third keeps both as they were.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      IN1|1||I#A|Acme
      AL1|1|DA|LTX^Latex^L
      DG1|1||E83.4^^I10
      ORC|NW|P#A^EHR
      OBR|1|||MG^Magnesium^L
      ORC|NW|P#B^EHR
      OBR|1|||TSH^Thyrotropin^L
      ORC|NW|P#C^EHR
      OBR|1|||LAC^Lactate^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      IN1|1||I#Z|Zenith
      ORC|XO|P#A^EHR
      OBR|1|||MG^Magnesium^L
      DG1|1||R25.2^^I10
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|XO|P#B^EHR
      OBR|1|||TSH^Thyrotropin^L
      DG1|1||E83.4^^I10||||||||||||||||||D

expect:
  orders:
    - { service: MG, reasons: [ R25.2 ], insurers: [ Zenith ], allergies: [ LTX ] }
    - { service: TSH, reasons: none, insurers: [ Acme ] }
    - { service: LAC, reasons: [ E83.4 ], insurers: [ Acme ] }
  attention: []
