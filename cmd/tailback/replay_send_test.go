package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/broker"
	"github.com/tailback/tailback/stream"
)

func TestReplaySendsReadingsWithTheirOwnTimes(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	listener, err := broker.Listen(ctx, "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	b, err := broker.Start(listener, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer b.Close()

	log := filepath.Join(t.TempDir(), "log.csv")
	if err := os.WriteFile(log, []byte("time,0970,b\n2026-03-02 09:01:07,3,-1\n2026-03-02 09:00,,2.25\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(ctx, "tailback", "replay", log,
		"--brokers", b.Address(), "--name", "east", "--timezone", "Europe/Paris", "--speed", "6000")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}

	want := []string{"b=2.25 08:00:00", "0970=3 08:01:07"}
	var got []string
	for m, err := range stream.Subscribe(ctx, stream.Cluster{Brokers: []string{b.Address()}}, stream.ReadingsTopic("east"), true) {
		if err != nil {
			t.Fatal(err)
		}
		var readings string
		ms, err := stream.DecodeReadings(m.Value, func(id []byte, value float64) { readings += fmt.Sprintf("%s=%v ", id, value) })
		if err != nil {
			t.Fatal(err)
		}
		if got = append(got, readings+time.UnixMilli(ms).UTC().Format(time.TimeOnly)); len(got) == len(want) {
			break
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
