package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/input/logs"
)

// BenchmarkInspect reports how many times as long inspect takes as reading its log, on
// generated wide tables of 43 million readings.
func BenchmarkInspect(b *testing.B) {
	for _, c := range []struct{ segments, times, repeated int }{{10_000, 4320, 0}, {10_000, 4320, 1}, {1_000_000, 43, 0}} {
		b.Run(fmt.Sprintf("segments=%d/repeated_rows=%d", c.segments, c.repeated), func(b *testing.B) {
			path := writeWideLog(b, c.segments, c.times, c.repeated)
			var reading, inspecting time.Duration
			for b.Loop() {
				began := time.Now()
				log, err := logs.Read(b.Context(), []string{path}, logs.Options{})
				if err != nil {
					b.Fatal(err)
				}
				log.Close()
				read := time.Now()
				cmd := newInspectCommand()
				cmd.SetArgs([]string{path})
				cmd.SetOut(io.Discard)
				if err := cmd.ExecuteContext(b.Context()); err != nil {
					b.Fatal(err)
				}
				reading, inspecting = reading+read.Sub(began), inspecting+time.Since(read)
			}
			b.ReportMetric(float64(inspecting)/float64(reading), "inspect/read")
		})
	}
}

// writeWideLog writes a row a minute, and then the first few rows again.
func writeWideLog(b *testing.B, segments, times, repeated int) string {
	file, err := os.Create(filepath.Join(b.TempDir(), "wide.csv"))
	if err != nil {
		b.Fatal(err)
	}
	w, line := bufio.NewWriter(file), []byte("time")
	for s := range segments {
		line = strconv.AppendInt(append(line, ",s"...), int64(s), 10)
	}
	for i := range times + repeated {
		_, _ = w.Write(append(line, '\n')) // Flush reports any failure
		line = time.Date(2026, 3, 2, 0, i%times, 0, 0, time.UTC).AppendFormat(line[:0], time.RFC3339)
		for s := range segments {
			line = strconv.AppendInt(append(line, ','), int64((s+i)%90), 10)
		}
	}
	_, _ = w.Write(append(line, '\n'))
	if err := w.Flush(); err != nil {
		b.Fatal(err)
	}
	if err := file.Close(); err != nil {
		b.Fatal(err)
	}
	return file.Name()
}
