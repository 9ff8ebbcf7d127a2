# Apache Kafka, the tracker, and a day of a generated city:
#
#   docker compose up --build
#
# The map is at http://127.0.0.1:8080/, and Kafka at 127.0.0.1:9092. Neither asks
# for a login, so both are published on loopback only.
name: tailback

services:
  kafka:
    image: apache/kafka:4.4.0
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: HOST://:9092,INSIDE://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INSIDE://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]
      interval: 10s
      timeout: 20s
      retries: 12

  # Writes the network for the tracker, and exits.
  city:
    build: .
    command: [generate, --out=/data/city, --ticks=0, --overwrite]
    volumes: ["data:/data"]

  tracker:
    build: .
    command: [serve, --network=/data/city/network, --data=/data/history, "--brokers=kafka:19092", "--listen=0.0.0.0:8080", --no-auth]
    restart: unless-stopped
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["data:/data"]
    depends_on:
      city: {condition: service_completed_successfully}
      kafka: {condition: service_healthy}

  # Sends a minute of readings each second, and exits at the end of the day.
  feed:
    build: .
    command: [generate, "--brokers=kafka:19092", --speed=60]
    depends_on:
      kafka: {condition: service_healthy}

volumes:
  kafka:
  data:
