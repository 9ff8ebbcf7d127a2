#!/bin/sh
# Replays one generated VSDATA day of 4,500 sites x 24 detectors, then DAYS of
# them (default 10), and prints the time and peak memory of each. Needs GNU time.
set -eu
cd "$(dirname "$0")/.."
days=${1:-10}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/" ./cmd/tailback ./bench/vsdata

for n in 1 "$days"; do
	mkdir "$work/logs"
	"$work/vsdata" -days "$n" -out "$work/logs"
	/usr/bin/time -a -o "$work/figures" -f "$n %e %U %S %M" \
		"$work/tailback" replay "$work/logs" --timezone Australia/Melbourne --data "$work/history"
	rm -r "$work/logs" "$work/history"
done
awk 'NR == 1 { wall = $2; cpu = $3 + $4 }
	{ printf "%2d days: %.1f s (%.1fx), CPU %.1f s (%.1fx), peak %d MB\n", $1, $2, $2 / wall, $3 + $4, ($3 + $4) / cpu, $5 / 1024 }' "$work/figures"
