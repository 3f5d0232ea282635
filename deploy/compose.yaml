# Three servers, Redis and a load balancer. See docs/deployment.md.
name: statewire

x-settings: &settings
  STATEWIRE_CLUSTER_REDIS_URL: redis://redis:6379
  QUARKUS_REDIS_STATEWIRE_PASSWORD: ${REDIS_PASSWORD:?choose one}
  STATEWIRE_AUTH_SECRET: ${STATEWIRE_AUTH_SECRET:?choose one of at least 16 characters}
  STATEWIRE_CONSOLE_TOKEN: ${STATEWIRE_CONSOLE_TOKEN:-}
  STATEWIRE_SHARED_ENABLED: "true"
  STATEWIRE_UDP_PORT: "5001"

x-node: &node
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  read_only: true
  # Netty unpacks its epoll library there.
  tmpfs: ["/tmp:exec"]
  mem_limit: 512m
  stop_grace_period: 30s
  restart: unless-stopped
  depends_on: [redis]

services:
  node1:
    <<: *node
    environment:
      <<: *settings
      STATEWIRE_UDP_PUBLIC_ADDRESS: ${PUBLIC_HOST:-127.0.0.1}:5001
    ports: ["${BIND:-127.0.0.1}:5001:5001/udp"]
  node2:
    <<: *node
    environment:
      <<: *settings
      STATEWIRE_UDP_PUBLIC_ADDRESS: ${PUBLIC_HOST:-127.0.0.1}:5002
    ports: ["${BIND:-127.0.0.1}:5002:5001/udp"]
  node3:
    <<: *node
    environment:
      <<: *settings
      STATEWIRE_UDP_PUBLIC_ADDRESS: ${PUBLIC_HOST:-127.0.0.1}:5003
    ports: ["${BIND:-127.0.0.1}:5003:5001/udp"]
  redis:
    image: redis:7.2
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --save, "", --maxmemory-policy, noeviction, --requirepass, "${REDIS_PASSWORD}"]
    restart: unless-stopped
    volumes: ["redis:/data"]
  balancer:
    image: nginx:1.28
    restart: unless-stopped
    depends_on: [node1, node2, node3]
    ports: ["${BIND:-127.0.0.1}:8080:8080"]
    volumes: ["./nginx.conf:/etc/nginx/nginx.conf:ro"]

volumes:
  redis:
