story: On a feed whose numbers come round after a week, another patient's open order blocks after
  six days, and no longer after eight.
site: inbound
config:
  feeds:
    ehr: { role: placer, patients: { update: true }, placeholders: [ PENDING ] }
    lis: { role: filler, patients: { update: true }, matching: { reuseAfter: 7d } }
    ris: { patients: { update: true } }

steps:
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#B^^^HOSP^MR||POE^LOU||19510707|M
      ORC|SN||F#^LIS
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604200900||ORM^O01|C#-2|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SN||F#^LIS
      OBR|1|||TSH^Thyrotropin^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604221000||ORM^O01|C#-3|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|SN||F#^LIS
      OBR|1|||LAC^Lactate^L

expect:
  orders: [ { patient: M#B, service: MG, status: active }, { patient: M#, service: LAC } ]
  failed: [ { cause: patient-mismatch, message: C#-2 } ]
  attention: []
