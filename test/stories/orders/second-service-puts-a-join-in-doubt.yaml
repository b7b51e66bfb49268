story: An order joins the lab's earlier status under another code. When a second test is ordered
  under that number, the join is a doubt.
site: inbound

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SC|P#^EHR|F#^LIS||IP
      OBR|1|||X17^MG SERUM^L
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||19123-9^Magnesium^LN
  - expect:
      orders: [ { service: { contains: 19123-9 }, task: in-progress } ]
      attention: []
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140930||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||TSH^Thyrotropin^L

expect:
  orders: [ { filler: F#, task: in-progress }, { service: TSH, task: requested } ]
  attention: [ { kind: doubt, numbers: { contains: P# } } ]
