story: The lab completes the same placer value under its own authority for another patient, and the
  first patient's order is untouched.
site: inbound

steps:
  - from: EHR
    hl7: |
      MSH|^~\&|EHR|HOSP|GW|HOSP|202604140910||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||ROE^JAN||19640229|F
      ORC|NW|P#^EHR
      OBR|1|||MG^Magnesium^L
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|202604140920||ORM^O01|C#-2|P|2.5.1
      PID|1||M#B^^^HOSP^MR||POE^LOU||19510707|M
      ORC|SC|P#^LAB|F#^LIS||CM
      OBR|1|||MG^Magnesium^L

expect:
  orders: { contains: { patient: M#, status: active, task: requested, filler: none } }
  failed: [ { cause: patient-mismatch, optional: true } ]
