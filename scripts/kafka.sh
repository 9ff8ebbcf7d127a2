#!/usr/bin/env bash
# Runs one node of Apache Kafka on loopback. It needs Java 17 and Maven.
set -euo pipefail

usage() {
	cat >&2 <<-'END'
		usage: scripts/kafka.sh COMMAND

		  fetch             get the broker and its tools from Maven Central, once
		  start DIR [PORT [CONTROLLER_PORT]]
		                    start a node that keeps its files in DIR, and print its address
		                    (default ports: those it had, or else 9092 and the next)
		  stop DIR          shut it down
		  kill DIR          end it with SIGKILL
		  console-producer, console-consumer, topics, configs [ARG...]
		                    run Kafka's tool of that name

		Settings in DIR/extra.properties override the script's.
	END
	exit 2
}

version=4.4.0
cache=${XDG_CACHE_HOME:-$HOME/.cache}/tailback/kafka-$version
# These processes are small and short-lived, so a quick start matters most.
java=(java -cp "$cache/*" -XX:+UseSerialGC -XX:TieredStopAtLevel=1)

fail() {
	echo "kafka.sh: $*" >&2
	exit 1
}

dependency() {
	echo "<dependency><groupId>$1</groupId><artifactId>$2</artifactId><version>$3</version></dependency>"
}

fetch() {
	command -v java >/dev/null || fail "needs Java 17 or later on PATH"
	[[ -d $cache ]] && return
	command -v mvn >/dev/null || fail "needs Maven (mvn) on PATH"
	mkdir -p "$(dirname "$cache")"
	local work
	work=$(mktemp -d "$cache.XXXXXX")
	cat >"$work/pom.xml" <<-END
		<project>
		<modelVersion>4.0.0</modelVersion>
		<groupId>tailback</groupId><artifactId>kafka</artifactId><version>1</version>
		<dependencies>
		$(dependency org.apache.kafka kafka_2.13 $version)
		$(dependency org.apache.kafka kafka-tools $version)
		$(dependency org.slf4j slf4j-simple 1.7.36)
		</dependencies>
		</project>
	END
	if ! mvn -B -q -f "$work/pom.xml" org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies \
		-DoutputDirectory="$work/jars" -DincludeScope=runtime >&2; then
		rm -rf "$work"
		fail "Maven could not fetch Kafka $version"
	fi
	[[ -d $cache ]] || mv "$work/jars" "$cache" # so that half a download is never taken for a whole one
	rm -rf "$work"
}

# running succeeds if the pid in $dir is still this node's, and not a later process's.
running() {
	[[ -f $dir/pid && $(ps -ww -o args= -p "$(<"$dir/pid")") == *"kafka.Kafka $dir/server.properties" ]]
}

configure() {
	cat <<-END
		process.roles=broker,controller
		node.id=1
		listeners=PLAINTEXT://127.0.0.1:$port,CONTROLLER://127.0.0.1:$controller
		controller.listener.names=CONTROLLER
		controller.quorum.voters=1@127.0.0.1:$controller
		log.dirs=$dir/data
		offsets.topic.replication.factor=1
		offsets.topic.num.partitions=1
		transaction.state.log.replication.factor=1
		transaction.state.log.min.isr=1
		transaction.state.log.num.partitions=1
		group.initial.rebalance.delay.ms=0
		group.min.session.timeout.ms=1000
		broker.heartbeat.interval.ms=500
		broker.session.timeout.ms=4000
		log.cleaner.dedupe.buffer.size=8388608
	END
	[[ ! -f $dir/extra.properties ]] || cat "$dir/extra.properties"
}

start() {
	fetch
	! running || fail "a node already runs in $dir"
	local port=9092 controller=9093
	[[ ! -f $dir/ports ]] || read -r port controller <"$dir/ports"
	[[ $# -eq 0 ]] || port=$1 controller=${2:-$(($1 + 1))}
	echo "$port $controller" >"$dir/ports"
	configure >"$dir/server.properties"
	if [[ ! -f $dir/data/meta.properties ]]; then
		"${java[@]}" kafka.tools.StorageTool format --config "$dir/server.properties" \
			--cluster-id "$(printf 'tailback%04x%04x%04xAA' $RANDOM $RANDOM $RANDOM)" >"$dir/log" 2>&1 ||
			fail "could not format $dir/data: $(tail -n 20 "$dir/log")"
	fi
	: >"$dir/log"
	nohup "${java[@]}" -Xmx512m kafka.Kafka "$dir/server.properties" >>"$dir/log" 2>&1 </dev/null &
	local pid=$! deadline=$((SECONDS + 180))
	echo $pid >"$dir/pid"
	until grep -q 'Kafka Server started' "$dir/log"; do
		if ! kill -0 $pid 2>/dev/null || ((SECONDS > deadline)); then
			end KILL
			fail "the node did not start; from $dir/log: $(grep -m 5 -E 'ERROR|Exception' "$dir/log" || tail -n 20 "$dir/log")"
		fi
		sleep 0.2
	done
	echo "127.0.0.1:$port"
}

# end SIGNAL returns once the node is gone. One that lingers is killed.
end() {
	local deadline=$((SECONDS + 30))
	! running || kill "-$1" "$(<"$dir/pid")"
	while running; do
		((SECONDS < deadline)) || kill -KILL "$(<"$dir/pid")"
		sleep 0.1
	done
	rm -f "$dir/pid"
}

tool() {
	fetch
	exec "${java[@]}" -Xmx256m -Dorg.slf4j.simpleLogger.defaultLogLevel=warn "$@"
}

[[ $# -gt 0 ]] || usage
command=$1
shift
case $command in
start | stop | kill)
	[[ $# -gt 0 ]] || usage
	[[ $command != start ]] || mkdir -p "$1"
	dir=$(cd "$1" && pwd -P)
	shift
	;;
esac
case $command in
fetch) fetch ;;
start) start "$@" ;;
stop) end TERM ;;
kill) end KILL ;;
console-producer) tool org.apache.kafka.tools.ConsoleProducer "$@" ;;
console-consumer) tool org.apache.kafka.tools.consumer.ConsoleConsumer "$@" ;;
topics) tool org.apache.kafka.tools.TopicCommand "$@" ;;
configs) tool org.apache.kafka.tools.ConfigCommand "$@" ;;
*) usage ;;
esac
