# yaml-language-server: $schema=ordergate.schema.json
# One feed, fitted to a sender with its own codes and habits. To see what it makes of a message:
#   ordergate convert --config config/lab-feed.yaml MESSAGE.hl7

fhir:
  url: ${FHIR_URL:-http://127.0.0.1:8576/fhir}

feeds:
  - name: lab
    role: placer # it orders laboratory tests
    port: 2575
    timezone: America/Chicago
    charset: windows-1252 # its MSH-18 is empty
    processingIds: [P]
    otherMessages: ignore # ADT comes down the same connection
    category: laboratory # ORM does not tell

    patients:
      update: true

    ack:
      mode: original # it fills MSH-15 and MSH-16, yet reads exactly one reply

    identifierSystems:
      HOSP: https://example.org/mrn
    codeSystems:
      99LAB: https://example.org/lab-tests

    # Both sites draw patient and order numbers from one system, and name no authority.
    sharedNumbers:
      - authority: HOSP
        senders: [NORTH, SOUTH]

    codes:
      service: codes/lab-tests.csv # adds LOINC, and keeps the local code
      orderControl:
        NEW: NW
        CAN: CA
      priority:
        '1': S
        '2': A
        '3': R
    unmappedService: warn # with fail, the message waits until the CSV has the code

    rules:
      - copy: PV1-7 # the attending doctor, where no ordering provider is sent
        to: ORC-12
      - default: OBR-4.3
        value: 99LAB

    hooks: hooks/z-segment.mjs
