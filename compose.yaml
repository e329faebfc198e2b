# PostgreSQL and two replicas, on ports 4001 and 4002. Set POSTGRES_PASSWORD and WAYLINE_WRITE_TOKENS first.
x-replica: &replica
  build: .
  restart: unless-stopped
  stop_grace_period: 20s
  environment:
    WAYLINE_DATABASE: postgres://postgres@postgres/postgres
    PGPASSWORD: ${POSTGRES_PASSWORD:?}
    WAYLINE_WRITE_TOKENS: ${WAYLINE_WRITE_TOKENS:?}
  depends_on:
    postgres: { condition: service_healthy }

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: [data:/var/lib/postgresql/data]
    healthcheck: { test: [CMD, pg_isready, -h, 127.0.0.1], interval: 2s, retries: 30 }
  replica1: { <<: *replica, ports: ["127.0.0.1:4001:4000"] }
  replica2: { <<: *replica, ports: ["127.0.0.1:4002:4000"] }

volumes:
  data:
