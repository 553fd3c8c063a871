# Three NATS servers, two front ends and two workers; docs/cluster.md explains it.
#   docker compose --file docker/compose.cluster.yaml up --scale worker=8
name: nodemill-cluster

x-nats: &nats
  image: nats:2.9-alpine
  restart: unless-stopped
  # The options that the three share; each adds its name.
  entrypoint:
    - nats-server
    - --jetstream
    - --store_dir=/data
    - --cluster_name=nodemill
    - --cluster=nats://0.0.0.0:6222
    - --routes=nats://nats1:6222,nats://nats2:6222,nats://nats3:6222

x-member: &member
  build:
    context: ..
    dockerfile: docker/Dockerfile
  # NATS has no port outside this file's network, so it asks for no credentials.
  environment:
    NODEMILL_NATS: nats://nats1:4222,nats://nats2:4222,nats://nats3:4222
    NODEMILL_ALLOW_ANONYMOUS: "true"
  depends_on: [nats1, nats2, nats3]
  restart: unless-stopped
  stop_grace_period: 1m
  read_only: true
  cap_drop:
    - ALL
  security_opt:
    - no-new-privileges:true

services:
  nats1:
    <<: *nats
    command: [--name=nats1]
    volumes: ["nats1:/data"]
  nats2:
    <<: *nats
    command: [--name=nats2]
    volumes: ["nats2:/data"]
  nats3:
    <<: *nats
    command: [--name=nats3]
    volumes: ["nats3:/data"]

  # Without tokens, whoever reaches these ports is an admin, so they are published to this machine alone.
  # To open them wider, give both the same token file, as in compose.yaml.
  front1:
    <<: *member
    command: [serve, --workers=0, --name=front1]
    ports:
      - 127.0.0.1:8740:8740
  front2:
    <<: *member
    command: [serve, --workers=0, --name=front2]
    ports:
      - 127.0.0.1:8741:8740

  worker:
    <<: *member
    command: [worker]
    scale: 2
    # It has no HTTP. One that is stuck ends, and is restarted.
    healthcheck:
      disable: true

volumes:
  nats1:
  nats2:
  nats3:
