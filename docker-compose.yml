# docker compose up --build --scale worker=2
# Settings go in a file called .env beside this one: see docs/operations.md.
name: fuzzlife

x-fuzzlife: &fuzzlife
  build: .
  env_file:
    - path: .env
      required: false
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *fuzzlife
    command: ["fuzzlife", "api", "--host", "0.0.0.0"]
    environment:
      # The API and its health check both follow this. To publish another port, change `ports`.
      FUZZLIFE_PORT: "8000"
      FUZZLIFE_REDIS_URL: redis://redis:6379/0
      # Safe only while the port is published on loopback. Before you widen that, set
      # FUZZLIFE_API_KEYS, which is then enforced whatever this says.
      FUZZLIFE_ALLOW_UNAUTHENTICATED: "true"
      FUZZLIFE_ALLOWED_HOSTS: ${FUZZLIFE_ALLOWED_HOSTS:-api}
    ports:
      - "127.0.0.1:8000:8000"

  worker:
    <<: *fuzzlife
    command: ["fuzzlife", "worker"]
    environment:
      FUZZLIFE_REDIS_URL: redis://redis:6379/0
    # A worker has no port. The API's /readyz and /metrics say whether one is present.
    healthcheck:
      disable: true

  redis:
    image: redis:7.2-alpine
    command: ["redis-server", "--appendonly", "yes", "--appendfsync", "always", "--maxmemory-policy", "noeviction"]
    restart: unless-stopped
    volumes:
      - store:/data
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s
      timeout: 3s
      retries: 12

volumes:
  store:
