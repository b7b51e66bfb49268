# yaml-language-server: $schema=ordergate.schema.json
# A gateway on several machines: TLS on every link, Redis behind Sentinel, and named tokens.
# Secrets come from the environment, and TLS_DIR is the folder of the certificates.

log:
  format: json

fhir:
  url: https://fhir.example.org/r4
  release: r4
  auth:
    type: oauth2
    tokenUrl: https://auth.example.org/token
    clientId: ordergate
    clientSecret: ${FHIR_CLIENT_SECRET}
    scope: system/*.read system/*.write
  tls:
    ca: ${TLS_DIR}/ca.pem

redis:
  sentinel:
    name: orders
    nodes: [redis-1.example.org:26379, redis-2.example.org:26379, redis-3.example.org:26379]
  password: ${REDIS_PASSWORD}
  tls:
    ca: ${TLS_DIR}/ca.pem
  # Replication is asynchronous: without this, a failover can lose an acknowledged message.
  waitForReplicas: 1

http:
  host: 0.0.0.0
  allowedHosts: [ordergate.example.org]
  tls:
    cert: ${TLS_DIR}/server.pem
    key: ${TLS_DIR}/server.key
  tokens:
    - name: interface-team
      token: ${OPERATOR_TOKEN}
      role: operator
    - name: monitoring
      token: ${MONITORING_TOKEN}
      role: read-only

# Finished messages hold patient data. Queued and failed ones never expire.
retention: 14d

feeds:
  - name: ehr
    role: placer
    host: 0.0.0.0
    port: 2575
    allow: [192.0.2.0/24]
    tls:
      cert: ${TLS_DIR}/server.pem
      key: ${TLS_DIR}/server.key
      ca: ${TLS_DIR}/ca.pem # the sender must show a certificate from this CA
    timezone: America/Chicago
    processingIds: [P] # a test system that is pointed here by mistake is refused
    patients:
      update: true
    identifierSystems:
      HOSP: https://example.org/mrn
