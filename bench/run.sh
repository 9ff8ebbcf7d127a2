#!/usr/bin/env bash
# Installs the peers, builds Tailback, and prints every table of figures.
set -euo pipefail

sections=(quality replay speed tick evaluate sweep cells routing vsdata intake history forecast)

usage() {
	cat <<-'END'
		usage: bench/run.sh [SECTION...]

		  quality    the scorer's figures on each scored set
		  replay     a whole replay beside scikit-learn's Ward
		  speed      whole replays beside those of the first release; needs the git history
		  tick       the time, memory and disk that a tick takes
		  evaluate   the tracker beside the paper's methods
		  sweep      the effect of the paper's parameters
		  cells      inertial flow beside METIS, and every method's growth
		  routing    beside Dijkstra, ALT and RoutingKit, and the papers' experiments
		  vsdata     days of a whole state's detectors; needs GNU time
		  intake     the live service beside a bare consumer
		  history    stored values and questions beside Parquet, DuckDB and the first release; needs the git history
		  forecast   the error and cost of forecasts, beside LightGBM and a tick

		With no section, all run. It needs Linux, Go and Python 3.11 or later.

		  SHARED               holds data/ and tools/score (default: shared, beside the checkout)
		  PYTHON               an interpreter that has bench/requirements.txt (default: one is set up)
		  HISTORIES            a folder in which history and forecast keep what they generate, to use it again
		  TAILBACK_TEST_KAFKA  the address of an Apache Kafka, for intake to use too

		The peers are kept in ${XDG_CACHE_HOME:-~/.cache}/tailback/bench.
	END
}

fail() {
	echo "bench/run.sh: $*" >&2
	exit 1
}

need_shared() {
	[[ -d $scored ]] || fail "$scored is missing; set SHARED to the folder that holds data/ and tools/score"
}

need_python() {
	[[ -n ${PYTHON:-} ]] && return
	if ! cmp -s bench/requirements.txt "$cache/venv/requirements.txt"; then
		python3 -m venv --clear "$cache/venv"
		"$cache/venv/bin/pip" install --quiet --disable-pip-version-check -r bench/requirements.txt >&2
		cp bench/requirements.txt "$cache/venv/"
	fi
	export PYTHON=$cache/venv/bin/python
}

# Unpacking Debian's packages, rather than installing them, needs no root.
need_metis() {
	command -v gpmetis >/dev/null && return
	if [[ ! -x $cache/metis/usr/bin/gpmetis ]]; then
		(cd "$work" && apt-get download -qq metis libmetis5 >&2) ||
			fail "could not fetch METIS; run apt-get update, or put gpmetis on the path"
		dpkg -x "$work"/libmetis5_*.deb "$cache/metis"
		dpkg -x "$work"/metis_*.deb "$cache/metis"
	fi
	local libraries=("$cache"/metis/usr/lib/*/libmetis.so.5)
	export PATH=$cache/metis/usr/bin:$PATH LD_LIBRARY_PATH=${libraries[0]%/*}${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
}

# The first release, which stores format 1.
need_release() {
	local commit=c586a29
	git cat-file -e "$commit" || fail "speed and history build commit $commit, which this checkout lacks; fetch all of its history"
	mkdir -p "$work/release"
	git archive "$commit" | tar -x -C "$work/release"
	go -C "$work/release" build -o tailback ./cmd/tailback
}

# evaluate SET [FLAG...]
evaluate() {
	printf '### %s\n\n```\n' "$1"
	"$work/tailback" evaluate "$scored/$1/readings.csv.gz" --network "$scored/$1" --measure index "${@:2}"
	printf '```\n\n'
}

# table PROGRAM [ARG...] runs one of the programs under bench/.
table() {
	"$work/$1" "${@:2}"
	echo
}

fenced() {
	echo '```'
	"$@"
	printf '```\n\n'
}

prepare() {
	case $1 in
	quality | replay | routing | forecast) need_shared && need_python ;;
	speed | history) need_shared && need_python && need_release ;;
	cells) need_shared && need_metis ;;
	tick | evaluate | sweep) need_shared ;;
	esac
}

measure() {
	case $1 in
	quality | replay)
		"$PYTHON" bench/scored.py "$1" "$shared" "$work/tailback"
		echo
		;;
	speed)
		"$PYTHON" bench/speed.py "$shared" "$work/tailback" "$work/release/tailback"
		echo
		;;
	tick) table tick -sets "$scored" ;;
	evaluate) for set in "$scored"/*/; do evaluate "$(basename "$set")"; done ;;
	sweep) for set in "$scored"/*/; do evaluate "$(basename "$set")" --sweep; done ;;
	cells)
		table cells metis "$streets"
		table cells growth
		;;
	routing)
		table route peers "$streets"
		table route city 3150000 # a million nodes
		table granular "$streets"
		table macro "$streets"
		;;
	history)
		table history -tailback "$work/tailback" -release "$work/release/tailback" -python "$PYTHON" \
			-weeks "$shared/data/weeks" -work "${HISTORIES:-$work/histories}"
		;;
	forecast)
		"$PYTHON" bench/forecasts.py "$shared" "$work/tailback"
		echo
		table forecast -data "${HISTORIES:-$work/histories}/forecast"
		;;
	vsdata) fenced bench/vsdata.sh ;;
	intake) fenced go test ./internal/live -run '^$' -bench Intake -benchtime 3x ;;
	esac
}

for section; do
	case $section in -h | --help) usage && exit ;; esac
	if ! printf '%s\n' "${sections[@]}" | grep -qxF -- "$section"; then
		echo "bench/run.sh: no section is called \"$section\"" >&2
		usage >&2
		exit 2
	fi
done
(($#)) || set -- "${sections[@]}"

shared=$(realpath -m "${SHARED:-$(dirname "$0")/../../shared}")
[[ ${PYTHON:-} == */* ]] && PYTHON=$(realpath -ms "$PYTHON")
[[ -n ${HISTORIES:-} ]] && HISTORIES=$(realpath -m "$HISTORIES")
cd "$(dirname "$0")/.."
scored=$shared/data/scored
streets=$scored/rhine-neckar
cache=${XDG_CACHE_HOME:-$HOME/.cache}/tailback/bench
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$cache"

# Whatever is missing shows before the first long run.
for section; do prepare "$section"; done
go build -o "$work/" ./cmd/tailback ./bench/{cells,forecast,granular,history,macro,route,tick}

for section; do
	printf '## %s\n\n' "$section"
	measure "$section"
done
