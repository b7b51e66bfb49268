story: On a feed that updates no patients, the placer's new surname and sex are warned of, and the
  Patient stays.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#A^EHR
      OBR|1|||MG^Magnesium^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||DOE^JAN||19640229|M
      ORC|NW|P#B^EHR
      OBR|1|||TSH^Thyrotropin^L

expect:
  patients: [ { name: ROE^JAN, sex: female } ]
  warnings: { contains: [ name, sex ] }
  attention: []
