# yaml-language-server: $schema=ordergate.schema.json
# A small start: one placer's feed on 127.0.0.1:2575, and a Redis of the gateway's own.
#   ordergate sandbox --port 8576
#   ordergate serve --config config/minimal.yaml

fhir:
  url: ${FHIR_URL:-http://127.0.0.1:8576/fhir}

feeds:
  - name: default
    role: placer # leave it out if fillers send on this port too
    processingIds: [P] # a test system's messages are refused
    patients:
      update: true
