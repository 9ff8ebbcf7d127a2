//go:build unix

package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/need"
)

// TestRebuildSurvivesSignals stops a rebuild at several points, which it tells by how far
// the unfinished history has grown, and runs it again.
func TestRebuildSurvivesSignals(t *testing.T) {
	need.Time(t)
	t.Parallel()
	data, whole := copyOfFormat1(t), t.TempDir()
	args := []string{"rebuild", "--data", data, laterSpeeds(t, 1100), "--k=4", "--out"}
	liveOutput(t, append(args, whole)...)
	want, full := liveOutput(t, "export", "--data", whole), folderSize(whole)

	partWay := 0
	for _, stop := range []struct {
		signal syscall.Signal
		size   int64
	}{{syscall.SIGKILL, 0}, {syscall.SIGKILL, full / 2}, {syscall.SIGKILL, full - 1}, {syscall.SIGINT, full / 3}} {
		out := t.TempDir()
		said := signalWhen(t, liveCommand(t, append(args, out)...), stop.signal, func() bool { return folderSize(store.UnfinishedDir(out)) > stop.size })
		if stop.signal == syscall.SIGINT && !strings.Contains(said, "run the same command again") && !strings.Contains(said, "runs from") {
			t.Errorf("an interrupted rebuild said %q", said)
		}
		if export, err := liveCommand(t, "export", "--data", out).Output(); err == nil && string(export) != want {
			t.Errorf("%+v: an unfinished history was exported", stop)
		}
		again, err := liveCommand(t, append(args, out)...).CombinedOutput()
		if err != nil {
			t.Fatalf("%+v: %v: %s", stop, err, again)
		}
		if regexp.MustCompile(`"ticks":[1-9]\d*,"already_stored":[1-9]`).Match(again) && stop.signal == syscall.SIGKILL {
			partWay++
		}
		if liveOutput(t, "export", "--data", out) != want {
			t.Errorf("%+v: the export differs from that of an unbroken rebuild", stop)
		}
	}
	if partWay == 0 {
		t.Error("no rebuild was killed part of the way through")
	}
}

// TestMigrationSurvivesKills kills the replay that adds to a history of format 1: before it
// writes, as its first commit starts to change the file, and while chunks are made.
func TestMigrationSurvivesKills(t *testing.T) {
	need.Time(t)
	t.Parallel()
	whole, later := copyOfFormat1(t), laterSpeeds(t, 600)
	released := string(readReleased(t, format1+"/export.csv.gz"))
	liveOutput(t, "replay", later, "--data", whole)
	want, full := liveOutput(t, "export", "--data", whole, "--with=speed"), folderSize(whole)

	longAgo, formats := time.Unix(1e9, 0), map[int]bool{}
	for name, due := range map[string]func(os.FileInfo) bool{
		"at once":        func(os.FileInfo) bool { return true },
		"at first write": func(f os.FileInfo) bool { return !f.ModTime().Equal(longAgo) },
		"half way": func(f os.FileInfo) bool {
			return f.Size() > (full+int64(len(readReleased(t, format1+"/history.db"))))/2
		},
		"near the end": func(f os.FileInfo) bool { return f.Size() >= full },
	} {
		data := copyOfFormat1(t)
		path := filepath.Join(data, "history.db")
		if err := os.Chtimes(path, longAgo, longAgo); err != nil {
			t.Fatal(err)
		}
		signalWhen(t, liveCommand(t, "replay", later, "--data", data), syscall.SIGKILL, func() bool {
			info, err := os.Stat(path)
			return err != nil || due(info)
		})
		liveOutput(t, "verify", "--data", data)
		formats[formatOf(t, data)] = true
		if !strings.HasPrefix(liveOutput(t, "export", "--data", data), released) {
			t.Errorf("killed %s: the released ticks have changed", name)
		}
		liveOutput(t, "replay", later, "--data", data)
		if liveOutput(t, "export", "--data", data, "--with=speed") != want {
			t.Errorf("killed %s: the export differs from that of an unbroken replay", name)
		}
	}
	if !formats[1] || !formats[2] {
		t.Errorf("the kills left only the formats %v", formats)
	}
}
