# See docs/operations.md. Put POSTGRES_PASSWORD, and TMDL_SITE_URL with any other setting, in a file named .env.
x-tmdl: &tmdl
  build: .
  restart: unless-stopped
  init: true
  env_file: .env
  environment:
    DATABASE_URL: postgres://tmdl:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/tmdl
    CELERY_BROKER_URL: redis://redis:6379/0
  volumes:
    - data:/data
  depends_on:
    web: { condition: service_healthy } # it migrates the database
  healthcheck:
    test: ["CMD", "tmdl", "health"]
    interval: 60s
    timeout: 30s
    start_period: 30s

services:
  web:
    <<: *tmdl
    command: ["tmdl", "serve", "--no-worker", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - "127.0.0.1:8000:8000" # for a TLS proxy on this host
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      timeout: 10s
      start_period: 60s

  documents:
    <<: *tmdl
    command: ["tmdl", "worker", "--queue", "documents"]

  searches:
    <<: *tmdl
    command: ["tmdl", "worker", "--queue", "searches"]

  scheduler:
    <<: *tmdl
    command: ["tmdl", "scheduler"]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: tmdl
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "tmdl"]
      interval: 5s
      retries: 20

  redis: # it needs no volume: a job whose message is lost is sent again from the database
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--save", ""]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s
      retries: 20

volumes:
  data:
  postgres:
