package cli

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/internal/testkit/tempfiles"
	"github.com/tailback/tailback/stream"
)

func TestReplaySendsReadingsWithTheirOwnTimes(t *testing.T) {
	kafkatest.Each(t, replaySendsReadingsWithTheirOwnTimes)
}

func replaySendsReadingsWithTheirOwnTimes(t *testing.T, b kafkatest.Broker) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()

	log := filepath.Join(t.TempDir(), "log.csv")
	if err := os.WriteFile(log, []byte("time,0970,b\n2026-03-02 09:01:07,3,-1\n2026-03-02 09:00,,2.25\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(ctx, "tailback", "replay", log,
		"--brokers", b.Cluster.Brokers[0], "--name", b.Name, "--timezone", "Europe/Paris", "--speed", "6000")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}

	want := []string{"b=2.25 08:00:00", "0970=3 08:01:07"}
	var got []string
	for m, err := range stream.Subscribe(ctx, b.Cluster, stream.ReadingsTopic(b.Name), true) {
		if err != nil {
			t.Fatal(err)
		}
		var readings string
		ms, err := stream.DecodeReadings(m.Value, func(id []byte, value float64) { readings += fmt.Sprintf("%s=%v ", id, value) })
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, readings+time.UnixMilli(ms).UTC().Format(time.TimeOnly))
		if len(got) == len(want) {
			break
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestReplaySendsOtherMeasuresByName(t *testing.T) {
	kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		dir := tempfiles.Folder(t, "log.csv", "time,segment,speed,volume\n2026-03-02 08:01,a,40,\n2026-03-02 08:00,a,50,7\n")
		liveOutput(t, "replay", dir, "--brokers", b.Cluster.Brokers[0], "--name", b.Name)

		want := []string{"=50", "volume=7", "=40"}
		var got []string
		for m, err := range stream.Subscribe(ctx, b.Cluster, stream.ReadingsTopic(b.Name), true) {
			if err == nil {
				_, err = stream.DecodeMeasures(m.Value, func(measure []byte) func([]byte, float64) {
					return func(_ []byte, value float64) { got = append(got, fmt.Sprintf("%s=%v", measure, value)) }
				})
			}
			if err != nil {
				t.Fatal(err)
			} else if len(got) >= len(want) {
				break
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}
