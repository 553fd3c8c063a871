# From the project's root: docker build --file docker/Dockerfile --tag nodemill .
# Debian keeps only the newest version of a package, so a pinned one would soon be gone.
# hadolint global ignore=DL3008

FROM debian:12-slim AS build
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates make \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /source
COPY . .
# The Makefile installs the compiler and the libraries.
RUN make deb DIST=/packages

FROM debian:12-slim
COPY --from=build /packages /packages
# The user comes first, to have a fixed id. The package names the libraries that it needs, but for a cluster's.
RUN useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin nodemill \
    && install --directory --owner nodemill --group nodemill /data \
    && apt-get update \
    && apt-get install --yes --no-install-recommends curl libnats3.4 /packages/*.deb \
    && rm -rf /packages /var/lib/apt/lists/*
USER 10001:10001
ENV NODEMILL_LISTEN=0.0.0.0:8740 NODEMILL_DATA=/data
VOLUME /data
EXPOSE 8740
HEALTHCHECK --interval=15s --timeout=5s --start-period=10s \
    CMD ["sh", "-c", "curl --fail-with-body --silent --show-error http://127.0.0.1:${NODEMILL_LISTEN##*:}/healthz"]
ENTRYPOINT ["nodemill"]
CMD ["serve"]
