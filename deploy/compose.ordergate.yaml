# The gateway's config in compose.yaml.
fhir:
  url: http://hapi:8080/fhir
redis:
  url: redis://redis:6379
http:
  host: 0.0.0.0
  tokens:
    - name: operator
      token: ${OPERATOR_TOKEN}
      role: operator
feeds:
  - name: orders
    role: placer # leave it out if fillers send on this port too
    host: 0.0.0.0
    port: 2575
    processingIds: [P]
    patients:
      update: true
