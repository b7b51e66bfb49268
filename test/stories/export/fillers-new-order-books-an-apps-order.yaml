story: An app's order has only the number that the gateway made. The lab books it with an NW under
  its own code, which makes no second order.
site: hub

steps:
  - write:
      - resourceType: Patient
        id: patient-#
        identifier:
          - type:
              coding:
                - system: http://terminology.hl7.org/CodeSystem/v2-0203
                  code: MR
            system: https://example.org/mrn
            value: M#
        name:
          - family: TEST
            given:
              - PAT
        gender: female
        birthDate: 1970-01-01
      - resourceType: ServiceRequest
        id: order-#
        status: active
        intent: order
        category:
          - coding:
              - system: http://snomed.info/sct
                code: "108252007"
        code:
          coding:
            - system: urn:ordergate:codes:L
              code: K
              display: Potassium
        subject:
          reference: Patient/patient-#
  - from: LIS
    hl7: |
      MSH|^~\&|LIS|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1
      PID|1||M#^^^HOSP^MR||TEST^PAT||19700101|F
      ORC|NW|<LIS ORC-2>|F#^LIS
      OBR|1|<LIS ORC-2>|F#^LIS|1042^K serum^LAB
  - edit: ServiceRequest?_id=order-#
    set:
      status: revoked

expect:
  attention: []
  orders: [ { service: K, filler: F# } ]
  heard:
    LIS: [ NW, { ORC-1: CA, ORC-3.1: F# } ]
    EHR: []
