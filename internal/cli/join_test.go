package cli

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/stream"
)

func TestReplaySendsJoinedSegments(t *testing.T) {
	kafkatest.Each(t, replaySendsJoinedSegments)
}

func replaySendsJoinedSegments(t *testing.T, b kafkatest.Broker) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()

	cmd := exec.CommandContext(ctx, "tailback", "replay", "log.csv", "--network", "link.csv", "--brokers", b.Cluster.Brokers[0], "--name", b.Name)
	cmd.Dir = t.TempDir()
	for name, content := range map[string]string{
		"link.csv": "link_id,from_node_id,to_node_id\nin,4,5\nout,5,6\n",
		"log.csv":  "End_Time,Site,Detector,Sum_Volume\n20260302081500,5,1,30\n20260302081500,5,2,12\n20260302081500,9,1,7\n",
	} {
		if err := os.WriteFile(filepath.Join(cmd.Dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}

	got := ""
	for m, err := range stream.Subscribe(ctx, b.Cluster, stream.ReadingsTopic(b.Name), true) {
		if err == nil {
			_, err = stream.DecodeReadings(m.Value, func(id []byte, value float64) { got += fmt.Sprintf("%s=%v ", id, value) })
		}
		if err != nil {
			t.Fatal(err)
		}
		break
	}
	if want := "in=42 "; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
