package tracker

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/need"
)

// The program of the embedding guide is built in a module of its own, where Go lets it
// import only public packages.
func TestTheGuidesProgramAgreesWithReplay(t *testing.T) {
	need.Time(t)
	t.Parallel()
	const module, ticks = "github.com/tailback/tailback", 40
	goTool, root, dir := need.Program(t, "go"), need.Source(t, "."), t.TempDir()
	read := func(name string) string { return string(must(os.ReadFile(filepath.Join(root, name)))) }
	run := func(program string, args ...string) string {
		var stderr bytes.Buffer
		cmd := exec.CommandContext(t.Context(), program, args...)
		cmd.Dir, cmd.Stderr, cmd.Env = dir, &stderr, append(os.Environ(), "GOPROXY=off", "GOWORK=off")
		out, err := cmd.Output()
		if err != nil {
			t.Fatalf("%s %v: %v\n%s", program, args, err, &stderr)
		}
		return string(out)
	}

	city := fixtures.NewCity(1500, 1)
	var log strings.Builder
	if err := city.WriteLog(&log, morning, time.Minute, ticks); err != nil {
		t.Fatal(err)
	}
	if err := city.WriteNetwork(filepath.Join(dir, "network")); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"readings.csv": log.String(),
		"main.go":      regexp.MustCompile("(?s)```go\n(package main\n.*?)```").FindStringSubmatch(read("docs/guides/embedding.md"))[1],
		"go.sum":       read("go.sum"),
		"go.mod": strings.Replace(read("go.mod"), "module "+module, "module example.com/partitions", 1) +
			"\nrequire " + module + " v0.0.0\nreplace " + module + " => \"" + filepath.ToSlash(root) + "\"\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	got := strings.Fields(run(goTool, "run", "-buildvcs=false", ".", "network/link.csv", "readings.csv"))

	tailback := filepath.Join(dir, "tailback.exe")
	run(goTool, "build", "-C", root, "-buildvcs=false", "-o", tailback, "./cmd/tailback")
	run(tailback, "replay", "readings.csv", "--network", "network", "--data", "history")
	want := strings.Fields(run(tailback, "export", "--data", "history"))

	if rows := 1 + ticks*city.Network.NumSegments(); len(got) != rows || len(want) != rows {
		t.Fatalf("the program printed %d rows and export %d, want %d", len(got), len(want), rows)
	}
	for i := range want {
		if got[i] != want[i] {
			t.Fatalf("row %d is %s, but in the export %s", i, got[i], want[i])
		}
	}
}
