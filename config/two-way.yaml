# yaml-language-server: $schema=ordergate.schema.json
# Orders that are placed on the FHIR server go to a lab and to radiology, and their answers return.

fhir:
  url: ${FHIR_URL:-http://127.0.0.1:8576/fhir}

feeds:
  - name: from-lab # status updates, and orders that the lab adds
    role: filler
    port: 2575
    processingIds: [P]
    timezone: America/Chicago
    identifierSystems: &authorities
      HOSP: https://example.org/mrn
      LIS: https://example.org/lab-orders

destinations:
  - name: lab
    host: 127.0.0.1
    port: 2576
    message: OML^O21
    version: '2.5.1'
    timezone: America/Chicago
    feed: from-lab # the same system: what it sent is not sent back
    filter:
      category: laboratory
    groupByRequisition: true
    header:
      sendingApplication: ORDERGATE
      sendingFacility: HOSP
      receivingApplication: LIS
      receivingFacility: LAB
    identifierSystems: *authorities
    codes:
      service: # from the FHIR code to the lab's own
        2345-7: { code: GLU, system: 99LAB, display: Glucose }
        2823-3: { code: K, system: 99LAB, display: Potassium }

  - name: radiology
    host: 127.0.0.1
    port: 2577
    message: ORM^O01
    version: '2.3'
    charset: 8859/1
    unencodable: substitute # a letter that Latin-1 lacks loses its accent, with a warning
    connection: per-message
    filter:
      category: imaging
    ack:
      timeout: 10s
      retryOn: [AE] # this system says AE when its database is busy

export:
  interval: 3s
