story: One message reports both draws of a series, which completes it.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||1^Q4H^X2^202604141000
      OBR|1|||LAC^Lactate^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604141430||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#A^LIS||CM
      OBR|1|||LAC^Lactate^L|||202604141000
      ORC|SC|P#^EHR|F#B^LIS||CM
      OBR|1|||LAC^Lactate^L|||202604141400

expect:
  orders:
    - { parent: none, status: completed }
    - { filler: F#A, status: completed }
    - { filler: F#B, status: completed }
  attention: []
