# From the repository's root: docker build -f deploy/Dockerfile -t pickwave:0.1.0 .

# Numba keys its cache by CPU. Naming a portable one lets kernels compiled here load on any node.
FROM python:3.11-slim-bookworm AS base-amd64
ENV NUMBA_CPU_NAME=x86-64-v3 NUMBA_CPU_FEATURES=+avx2

FROM python:3.11-slim-bookworm AS base-arm64
ENV NUMBA_CPU_NAME=generic NUMBA_CPU_FEATURES=+neon

# hadolint ignore=DL3006
FROM base-${TARGETARCH} AS base
ENV PATH=/opt/pickwave/bin:$PATH PICKWAVE_CACHE_DIR=/opt/pickwave/kernels

FROM base AS build
# --build-arg EXTRAS=msk adds Amazon MSK's IAM sign-in.
ARG EXTRAS=""
COPY . /src
RUN python -m venv /opt/pickwave \
    && pip install --no-cache-dir -c /src/constraints.txt "/src${EXTRAS:+[$EXTRAS]}" \
    && pickwave compile \
    && chmod -R a+rX /opt/pickwave

FROM base
COPY --from=build /opt/pickwave /opt/pickwave
RUN useradd --uid 10001 --no-create-home --no-log-init pickwave
USER 10001:10001
ENV PICKWAVE_HOST=0.0.0.0 PICKWAVE_METRICS_HOST=0.0.0.0 PICKWAVE_LOG_FORMAT=json
EXPOSE 8080 9464
ENTRYPOINT ["pickwave"]
CMD ["worker"]
