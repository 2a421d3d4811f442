# Three nodes with TLS between them, published on this host's loopback only:
#   WARREN_DEFAULT_PASS=... docker compose -f dist/docker/compose.yaml up --build --detach
x-image: &image
  build:
    context: ../..
    dockerfile: dist/docker/Dockerfile

x-node: &node
  <<: *image
  depends_on:
    certificates:
      condition: service_completed_successfully
  restart: unless-stopped
  stop_grace_period: 75s
  mem_limit: 2g

x-environment: &environment
  WARREN_DEFAULT_USER: admin
  WARREN_DEFAULT_PASS: ${WARREN_DEFAULT_PASS:?choose a password for the user admin}

services:
  # Runs once. The authority's key is then deleted, since every node can read this volume.
  certificates:
    <<: *image
    entrypoint: [sh, -ec]
    working_dir: /etc/warren/tls
    command:
      - |
        [ -e rabbit@warren3.pem ] || warren make_cluster_certs . rabbit@warren1 rabbit@warren2 rabbit@warren3
        rm -f ca.key
    healthcheck:
      disable: true
    volumes:
      - tls:/etc/warren/tls

  warren1:
    <<: *node
    environment:
      <<: *environment
      WARREN_NODE_NAME: rabbit@warren1
    ports: ["127.0.0.1:5672:5672", "127.0.0.1:15672:15672", "127.0.0.1:15692:15692"]
    volumes:
      - data1:/var/lib/warren
      - tls:/etc/warren/tls:ro
      - ./cluster.conf:/etc/warren/conf.d/cluster.conf:ro

  warren2:
    <<: *node
    environment:
      <<: *environment
      WARREN_NODE_NAME: rabbit@warren2
    ports: ["127.0.0.1:5673:5672", "127.0.0.1:15673:15672", "127.0.0.1:15693:15692"]
    volumes:
      - data2:/var/lib/warren
      - tls:/etc/warren/tls:ro
      - ./cluster.conf:/etc/warren/conf.d/cluster.conf:ro

  warren3:
    <<: *node
    environment:
      <<: *environment
      WARREN_NODE_NAME: rabbit@warren3
    ports: ["127.0.0.1:5674:5672", "127.0.0.1:15674:15672", "127.0.0.1:15694:15692"]
    volumes:
      - data3:/var/lib/warren
      - tls:/etc/warren/tls:ro
      - ./cluster.conf:/etc/warren/conf.d/cluster.conf:ro

volumes:
  tls:
  data1:
  data2:
  data3:
