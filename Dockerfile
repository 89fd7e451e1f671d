FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/pontobot \
    && /opt/pontobot/bin/pip install --no-cache-dir -c constraints.txt ".[postgres]"

FROM python:3.11-slim
COPY --from=build /opt/pontobot /opt/pontobot
# For `pontobot backup` and `restore` on PostgreSQL.
RUN apt-get update && apt-get install -y --no-install-recommends postgresql-client \
    && rm -rf /var/lib/apt/lists/*
RUN useradd --uid 10001 --no-create-home pontobot && install -d -o pontobot /data
USER 10001
WORKDIR /data
VOLUME /data
ENV PATH=/opt/pontobot/bin:$PATH PONTO_HOST=0.0.0.0 PYTHONUNBUFFERED=1
EXPOSE 3000
# The check must not go through the proxy that the bot may be given.
HEALTHCHECK --start-period=60s CMD ["python", "-c", "import os, urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:%s/healthz' % (os.environ.get('PONTO_PORT') or 3000), timeout=8)"]
ENTRYPOINT ["pontobot"]
CMD ["run"]
