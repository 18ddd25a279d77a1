# In this folder:
#
#   ../make-credentials keys coordinator && chmod a+r keys/*   # the folder itself stays private
#   WORKER_THREADS=8 docker compose up -d --scale worker=4
#   docker compose run --rm cli submit 22

x-common: &common
  image: nqueens
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-worker: &worker
  <<: *common
  # Left to itself, each of several workers would take all CPUs.
  command: [work, --threads, "${WORKER_THREADS:-1}"]
  environment:
    NQUEENS_SERVER: coordinator:7468
    NQUEENS_TLS_CA: /run/secrets/certificate
    NQUEENS_TOKEN_FILE: /run/secrets/worker-token
  secrets: [certificate, worker-token]
  depends_on:
    coordinator: {condition: service_healthy}
  # Unlike on-failure, this also starts it after its host reboots.
  restart: unless-stopped
  stop_grace_period: 30s

services:
  coordinator:
    <<: *common
    build: {context: ../.., dockerfile: deploy/docker/Dockerfile}
    command: >-
      serve --db /data/count.db --listen 0.0.0.0:7468 --http 0.0.0.0:7469
      --tls-cert /run/secrets/certificate --tls-key /run/secrets/key
      --operator-token-file /run/secrets/operator-token
      --worker-token-file /run/secrets/worker-token
    secrets: [certificate, key, operator-token, worker-token]
    volumes: ["data:/data"]
    ports: ["7468:7468", "7469:7469"]
    healthcheck:
      test: [CMD, nqueens, health, --tls-ca, /run/secrets/certificate]
      interval: 10s
      start_period: 5m
    restart: unless-stopped

  worker: *worker

  gpu-worker:
    <<: *worker
    command: [work, --threads, "0", --gpus, required]
    profiles: [gpu]
    deploy:
      resources:
        reservations:
          devices: [{driver: nvidia, count: all, capabilities: [gpu]}]

  cli:
    <<: *common
    profiles: [cli]
    environment:
      NQUEENS_SERVER: coordinator:7468
      NQUEENS_TLS_CA: /run/secrets/certificate
      NQUEENS_TOKEN_FILE: /run/secrets/operator-token
    secrets: [certificate, operator-token]

secrets:
  certificate: {file: keys/server.crt}
  key: {file: keys/server.key}
  operator-token: {file: keys/operator.token}
  worker-token: {file: keys/worker.token}

volumes:
  data:
