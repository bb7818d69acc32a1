# The server, a simulated radar, Prometheus and Grafana. Every port is published on loopback only.
#   dashboard http://127.0.0.1:7711   Grafana http://127.0.0.1:3000   Prometheus http://127.0.0.1:9090
services:
  server:
    build: &rsfr
      context: .
      args:
        BASE_IMAGE: ${RSFR_BASE_IMAGE:-}
    command: [serve, --allow-anonymous, --stop-seconds, "25"]
    ports: ["127.0.0.1:7710:7710", "127.0.0.1:7711:7711"]
    stop_grace_period: 30s
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    restart: unless-stopped

  radar:
    build: *rsfr
    command: [feed, --host, server, --name, simulated, --aircraft, "5", --gate-count, "256"]
    healthcheck:
      disable: true
    depends_on:
      server:
        condition: service_healthy
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes: ["./deploy/prometheus:/etc/prometheus:ro"]
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/provisioning/dashboards/rsfr.json
    volumes:
      - ./deploy/grafana/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./deploy/grafana/datasources:/etc/grafana/provisioning/datasources:ro
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped
