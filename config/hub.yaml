# yaml-language-server: $schema=ordergate.schema.json
# An EHR's orders go to a lab and to radiology, and the EHR hears what became of them. See docs/hub.md.

fhir:
  url: ${FHIR_URL:-http://127.0.0.1:8576/fhir}

feeds:
  - name: ehr
    role: placer
    port: 2575
    processingIds: [P]
    timezone: America/Chicago
    patients: { update: true }
    adt: true
    identifierSystems: &authorities
      RIVERSIDE: https://example.org/mrn
      EHR: https://example.org/ehr-orders
      LIS: https://example.org/lab-orders
      RIS: https://example.org/imaging-orders

  - name: lab
    role: filler
    port: 2576
    processingIds: [P]
    timezone: America/Chicago
    category: laboratory # of the tests that it adds
    results: reports
    identifierSystems: *authorities

  - name: ris
    role: filler
    port: 2577
    processingIds: [P]
    timezone: America/Chicago
    category: imaging
    results: reports
    identifierSystems: *authorities

destinations:
  - name: to-lab
    feed: lab # the same system, so it is not told what it did itself
    host: 127.0.0.1
    port: 2586
    message: OML^O21
    timezone: America/Chicago
    filter: { category: laboratory }
    acceptWithin: 15m
    header: { sendingApplication: ORDERGATE, receivingApplication: LIS }
    identifierSystems: *authorities

  - name: to-ris
    feed: ris
    host: 127.0.0.1
    port: 2587
    message: ORM^O01
    timezone: America/Chicago
    filter: { category: imaging }
    header: { sendingApplication: ORDERGATE, receivingApplication: RIS }
    identifierSystems: *authorities

  - name: to-ehr
    role: placer
    feed: ehr
    host: 127.0.0.1
    port: 2585
    message: ORM^O01
    timezone: America/Chicago
    header: { sendingApplication: ORDERGATE, receivingApplication: EHR }
    identifierSystems: *authorities
