//go:build unix

package cli

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/need"
)

// TestReplaySurvivesSignals stops a replay at several points, which it tells by
// how far the history has grown, and runs it again.
func TestReplaySurvivesSignals(t *testing.T) {
	need.Time(t)
	const ticks = 1100
	dir, city := t.TempDir(), fixtures.NewCity(40, 1)
	var log bytes.Buffer
	if err := city.WriteLog(&log, time.Date(2026, 3, 2, 6, 0, 0, 0, time.UTC), time.Minute, ticks); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "log.csv"), log.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := city.WriteNetwork(filepath.Join(dir, "net")); err != nil {
		t.Fatal(err)
	}
	command := func(args ...string) *exec.Cmd {
		cmd := exec.CommandContext(t.Context(), "tailback", args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
		return cmd
	}
	replay := func(data string) *exec.Cmd { return command("replay", "log.csv", "--network", "net", "--data", data) }
	output := func(cmd *exec.Cmd) string {
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %v\n%s", cmd, err, out)
		}
		return string(out)
	}
	output(replay("whole"))
	want, full := output(command("export", "--data", "whole")), folderSize(filepath.Join(dir, "whole"))

	partWay := 0
	for i, stop := range []struct {
		signal syscall.Signal
		size   int64
	}{{syscall.SIGKILL, 0}, {syscall.SIGKILL, full / 4}, {syscall.SIGKILL, full / 2}, {syscall.SIGINT, full / 4}} {
		data := strconv.Itoa(i)
		said := signalWhen(t, replay(data), stop.signal, func() bool { return folderSize(filepath.Join(dir, data)) > stop.size })
		if stop.signal == syscall.SIGINT && !strings.Contains(said, "interrupted after storing") && !strings.Contains(said, "runs from") {
			t.Errorf("an interrupted replay said %q", said)
		}
		said = output(replay(data))
		// The generated city has a detector that sticks, which is the one thing to warn of.
		if strings.Count(said, `"warn"`) != strings.Count(said, "found stuck or implausible") {
			t.Errorf("%+v: the second run said %s", stop, said)
		}
		if regexp.MustCompile(`"ticks":[1-9]\d*,"already_stored":[1-9]`).MatchString(said) && stop.signal == syscall.SIGKILL {
			partWay++
		}
		if output(command("export", "--data", data)) != want {
			t.Errorf("%+v: the export differs from that of an unbroken replay", stop)
		}
	}
	if partWay == 0 {
		t.Error("no replay was killed part of the way through")
	}
}

// signalWhen runs cmd, signals it once it is due, and returns its stderr.
func signalWhen(t *testing.T, cmd *exec.Cmd, signal os.Signal, due func() bool) string {
	t.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan struct{})
	go func() {
		_ = cmd.Wait() // a signal makes it fail
		close(ended)
	}()
	for !due() {
		select {
		case <-ended:
			return stderr.String()
		case <-time.After(time.Millisecond):
		}
	}
	_ = cmd.Process.Signal(signal) // it may just have ended
	<-ended
	return stderr.String()
}

func folderSize(dir string) (size int64) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			size += info.Size()
		}
	}
	return size
}
