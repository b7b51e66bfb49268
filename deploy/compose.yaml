# The gateway with Redis and HAPI FHIR, for trying it out. From the repository's root:
#   OPERATOR_TOKEN=$(openssl rand -hex 24) docker compose -f deploy/compose.yaml up --build
services:
  ordergate:
    build: ..
    init: true
    restart: unless-stopped
    stop_grace_period: 30s
    environment:
      OPERATOR_TOKEN: ${OPERATOR_TOKEN:?the token to sign in to the console with}
    volumes:
      - ./compose.ordergate.yaml:/etc/ordergate/ordergate.yaml:ro
    ports: ['127.0.0.1:2575:2575', '127.0.0.1:8575:8575']
    depends_on: [redis, hapi]

  redis:
    image: redis:7
    restart: unless-stopped
    command: redis-server --appendonly yes --appendfsync always --maxmemory-policy noeviction
    volumes:
      - redis:/data

  # Its data lasts only as long as the container.
  hapi:
    image: hapiproject/hapi:latest
    ports: ['127.0.0.1:8080:8080']

volumes:
  redis:
