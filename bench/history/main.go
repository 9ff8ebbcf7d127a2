//go:build linux

// History compares a stored history with Parquet: the room that its values take, the
// time to read one segment, and the memory of an export and a rebuild.
//
// Run it with bench/run.sh history, which builds and installs what it needs.
package main

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/tailback/tailback/fixtures"
)

var (
	tailback = flag.String("tailback", "tailback", "the `program` to measure")
	release  = flag.String("release", "", "the `program` of the release with format 1")
	python   = flag.String("python", "python3", "an `interpreter` that has bench/requirements.txt")
	peers    = flag.String("peers", "bench/history/peers.py", "the `script` that runs DuckDB and Arrow")
	weeks    = flag.String("weeks", "../shared/data/weeks", "the `folder` of the real data sets")
	work     = flag.String("work", "", "a `folder` for logs and histories; those that it has already are used again")
)

var parts = map[string]func() error{"room": room, "segment": segment, "memory": memory, "ranking": ranking, "performance": performance}

func main() {
	log.SetFlags(0)
	flag.Parse()
	names := flag.Args()
	if len(names) == 0 {
		names = []string{"room", "segment", "memory", "ranking", "performance"}
	}
	if *work == "" {
		log.Fatal("give -work")
	}
	fmt.Println("| what | measured | ratio | target | |\n|---|---|--:|---|---|")
	for _, name := range names {
		if parts[name] == nil {
			log.Fatalf("%q is not one of room, segment, memory, ranking and performance", name)
		}
		if err := parts[name](); err != nil {
			log.Fatal(err)
		}
	}
}

// row prints one figure as a multiple of another, and whether that is at most limit. A
// limit of 0 is none.
func row(what string, over, under float64, unit string, limit float64) {
	verdict := "|"
	if limit > 0 && over/under <= limit {
		verdict = fmt.Sprintf("≤ %g | met", limit)
	} else if limit > 0 {
		verdict = fmt.Sprintf("≤ %g | **missed**", limit)
	}
	fmt.Printf("| %s | %.2f ÷ %.2f %s | %.3f | %s |\n", what, over, under, unit, over/under, verdict)
}

// run returns what a program writes to stdout.
func run(program string, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	return out, nil
}

// runPeer runs a command of the script, and reads what it prints into results.
func runPeer(args []string, results ...any) error {
	out, err := run(*python, append([]string{*peers}, args...)...)
	if err == nil {
		_, err = fmt.Fscan(bytes.NewReader(out), results...)
	}
	return err
}

// provide returns the path of a file or folder in -work, and calls create if it is not there.
func provide(name string, create func(path string) error) (string, error) {
	path := filepath.Join(*work, name)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	partial := filepath.Join(*work, "partial-"+name)
	if err := cmp.Or(os.RemoveAll(partial), os.MkdirAll(*work, 0o755)); err != nil {
		return "", err
	}
	if err := create(partial); err != nil {
		return "", err
	}
	return path, os.Rename(partial, path)
}

const (
	interval   = 5 * time.Minute
	ticksInDay = int(24 * time.Hour / interval)
)

var start = time.Date(2026, time.March, 2, 0, 0, 0, 0, time.UTC)

// generatedHistory has a program replay a generated city's densities, every five minutes.
func generatedHistory(program, name string, segments, ticks int) (string, error) {
	size := fmt.Sprintf("%dx%d", segments, ticks)
	return provide(name+"-"+size, func(data string) error {
		city, err := provide("city-"+size, func(dir string) error { return writeCity(dir, segments, ticks, (*fixtures.City).WriteLog) })
		if err == nil {
			_, err = run(program, "replay", filepath.Join(city, "log.csv"), "--network", filepath.Join(city, "network"), "--measure", "density", "--data", data)
		}
		return err
	})
}

func writeCity(dir string, segments, ticks int, writeLog func(*fixtures.City, io.Writer, time.Time, time.Duration, int) error) error {
	city := fixtures.NewCity(segments, 1)
	if err := city.WriteNetwork(filepath.Join(dir, "network")); err != nil {
		return err
	}
	file, err := os.Create(filepath.Join(dir, "log.csv"))
	if err != nil {
		return err
	}
	return cmp.Or(writeLog(city, file, start, interval, ticks), file.Close())
}

func readLine(path string) (string, error) {
	text, err := os.ReadFile(path)
	return strings.TrimSpace(string(text)), err
}
