story: The placer discontinues a series and the lab is unable to, which reopens the series and its
  booked draw.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR|||||1^Q4H^X3^202604141000
      OBR|1|||LAC^Lactate^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604141010||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#A^LIS||IP
      OBR|1|||LAC^Lactate^L|||202604141000
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604141020||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#B^LIS||SC||^^^202604141400
      OBR|1|||LAC^Lactate^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604141030||ORM^O01|C#-4|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|DC|P#^EHR
      OBR|1|||LAC^Lactate^L
  - expect:
      orders:
        - { parent: none, status: revoked }
        - { filler: F#A, status: active, task: in-progress }
        - { filler: F#B, status: revoked }
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604141040||ORM^O01|C#-5|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|UD|P#^EHR
      OBR|1|||LAC^Lactate^L

expect:
  orders:
    - { parent: none, status: active }
    - { filler: F#A, status: active, task: in-progress }
    - { filler: F#B, status: active, task: accepted }
