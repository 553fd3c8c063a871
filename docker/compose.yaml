# docker compose --file docker/compose.yaml up
name: nodemill

services:
  nodemill:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    # Without tokens, whoever reaches the port is an admin, so it is published to this machine alone.
    # To open it wider, mount a token file and replace NODEMILL_ALLOW_ANONYMOUS with NODEMILL_TOKEN_FILE.
    ports:
      - 127.0.0.1:8740:8740
    environment:
      NODEMILL_ALLOW_ANONYMOUS: "true"
    volumes:
      - data:/data
    restart: unless-stopped
    stop_grace_period: 1m
    read_only: true
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

volumes:
  data:
