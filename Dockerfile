# One image for the API and the workers. BASE needs Python 3.11 or later, with its venv module.
ARG BASE=python:3.12-slim-bookworm
FROM ${BASE}

ENV PATH=/opt/fuzzlife/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    NUMBA_CACHE_DIR=/var/cache/fuzzlife/numba \
    MPLCONFIGDIR=/var/cache/fuzzlife/matplotlib \
    FUZZLIFE_DATA_DIR=/var/lib/fuzzlife

WORKDIR /src
COPY requirements/run.txt ./
RUN python3 -m venv /opt/fuzzlife \
    && pip install --no-cache-dir --require-hashes --requirement run.txt

COPY pyproject.toml README.md ./
COPY fuzzlife fuzzlife
COPY service service
COPY storage storage
COPY workers workers
RUN pip install --no-cache-dir --no-deps . \
    && useradd --uid 10001 --home-dir /var/lib/fuzzlife --create-home fuzzlife \
    && install --directory --owner fuzzlife /var/cache/fuzzlife

USER 10001
WORKDIR /var/lib/fuzzlife
# Compiled now, a container starts in seconds. On another kind of processor it compiles again.
RUN python -c "from fuzzlife.warm_up import warm_up; warm_up(for_jobs=True)"

EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=90s \
    CMD ["python", "-m", "service.healthcheck"]
CMD ["fuzzlife", "serve", "--host", "0.0.0.0"]
