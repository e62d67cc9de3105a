# Turnback as a process for each role, on one machine. docs/operations.md says how to start it.
name: turnback

x-turnback: &turnback
  build: { context: ../.., dockerfile: infra/deploy/Dockerfile }
  restart: unless-stopped
  stop_grace_period: 25s
  volumes: ['${RAILWAY_FOLDER:-../../examples/vienna-u6}:/railway:ro']
  environment:
    TURNBACK_HTTP_TOKEN: ${TURNBACK_HTTP_TOKEN:?choose a token of at least 16 characters}
    TURNBACK_KAFKA_BROKERS: kafka:9092
    TURNBACK_HISTORY_URL: http://clickhouse:8123
    TURNBACK_HISTORY_USERNAME: turnback
    TURNBACK_HISTORY_PASSWORD: ${CLICKHOUSE_PASSWORD:?choose a password}
    TURNBACK_TELEMETRY_OTLP_URL: http://collector:4318
  depends_on: [kafka, collector]

services:
  twin:
    <<: *turnback
    command: [serve, /railway, --role, twin]
    # The second stands by.
    deploy: { replicas: 2 }
  rescheduler:
    <<: *turnback
    command: [serve, /railway, --role, rescheduler]
  history:
    <<: *turnback
    command: [serve, /railway, --role, history]
    depends_on: [kafka, collector, clickhouse]
  feeds:
    <<: *turnback
    # Add --config and a file that lists them.
    command: [serve, /railway, --role, feeds]
  dashboard:
    <<: *turnback
    command: [serve, /railway, --role, dashboard]
    ports: ['127.0.0.1:8080:8080']

  kafka:
    image: apache/kafka:4.1.2
    restart: unless-stopped
    ports: ['127.0.0.1:9094:9094']
    volumes: ['kafka:/var/lib/kafka/data']
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://:9092,CONTROLLER://localhost:9093,OUTSIDE://:9094
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:9092,OUTSIDE://127.0.0.1:9094
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT,OUTSIDE:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1

  clickhouse:
    image: clickhouse/clickhouse-server:26.7
    restart: unless-stopped
    ports: ['127.0.0.1:8123:8123']
    volumes: ['clickhouse:/var/lib/clickhouse']
    ulimits: { nofile: 262144 }
    environment:
      CLICKHOUSE_DB: turnback
      CLICKHOUSE_USER: turnback
      CLICKHOUSE_PASSWORD: ${CLICKHOUSE_PASSWORD:?choose a password}

  collector:
    image: otel/opentelemetry-collector:0.135.0
    restart: unless-stopped
    volumes: ['./collector.yaml:/etc/otelcol/config.yaml:ro']

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ['127.0.0.1:9090:9090']
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:12.1.1
    restart: unless-stopped
    ports: ['127.0.0.1:3000:3000']
    volumes:
      - ./grafana/datasources.yaml:/etc/grafana/provisioning/datasources/turnback.yaml:ro
      - ./grafana/dashboards.yaml:/etc/grafana/provisioning/dashboards/turnback.yaml:ro
      - ../../dashboards/grafana:/etc/grafana/turnback:ro
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?choose a password}
      GF_PLUGINS_PREINSTALL_SYNC: grafana-clickhouse-datasource
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      CLICKHOUSE_PASSWORD: ${CLICKHOUSE_PASSWORD:?choose a password}

volumes: { kafka: {}, clickhouse: {}, prometheus: {} }
