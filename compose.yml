# Two replicas in Socket Mode, on PostgreSQL. Fill in .env and add POSTGRES_PASSWORD to it
# (letters and digits, since it goes into a URL).
services:
  bot:
    build: .
    # The bot reads .env itself: `env_file` would expand a $ in a password. So it runs as the
    # file's owner; if that is not user 1000, add ENV_OWNER=<id> to .env.
    user: ${ENV_OWNER:-1000}
    volumes:
      - ./.env:/data/.env:ro
    ports:
      - 127.0.0.1:3000-3001:3000
    environment:
      DATABASE_URL: postgresql://pontobot:${POSTGRES_PASSWORD:?set it in .env}@database/pontobot
      PONTO_HOST: 0.0.0.0
      PONTO_PORT: 3000
    depends_on:
      database:
        condition: service_healthy
    deploy:
      replicas: 2
    restart: unless-stopped
    stop_grace_period: 30s

  database:
    image: postgres:15
    environment:
      POSTGRES_USER: pontobot
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "pontobot"]
      interval: 5s
      retries: 12
    restart: unless-stopped
    volumes:
      - database:/var/lib/postgresql/data

volumes:
  database:
