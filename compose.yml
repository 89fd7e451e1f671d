# Two replicas in Socket Mode, on PostgreSQL. Fill in .env and add POSTGRES_PASSWORD to it
# (letters and digits, since it goes into a URL).
services:
  bot:
    build: .
    env_file: .env
    environment:
      DATABASE_URL: postgresql://pontobot:${POSTGRES_PASSWORD:?set it in .env}@database/pontobot
      PONTO_HOST: 0.0.0.0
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
