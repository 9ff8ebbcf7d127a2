package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/testkit/need"
)

func TestLogsInOtherFormatsGiveTheSameExport(t *testing.T) {
	need.Time(t)
	t.Parallel()
	dir := t.TempDir()
	liveOutput(t, "generate", "--out", dir, "--segments=200", "--ticks=3", "--all-measures")
	export := func(log string) (csv, data string) {
		data = t.TempDir()
		liveOutput(t, "replay", filepath.Join(dir, log), "--network", filepath.Join(dir, "network"), "--measure=speed", "--data", data)
		return liveOutput(t, "export", "--with=speed", "--data", data), data
	}
	if err := os.Rename(filepath.Join(dir, "readings.csv"), filepath.Join(dir, "log.csv")); err != nil {
		t.Fatal(err)
	}
	want, data := export("log.csv")
	writeFiles(t, dir, map[string]string{"export.parquet": liveOutput(t, "export", "--with=speed", "--format=parquet", "--data", data)})
	if got, _ := export("export.parquet"); got != want || strings.Count(want, "\n") < 100 {
		t.Errorf("from our own Parquet, got\n%.500s\nwant\n%.500s", got, want)
	}

	python := need.Env(t, "TAILBACK_TEST_PYTHON", "a Python that has duckdb")
	if err := os.Mkdir(filepath.Join(dir, "logs"), 0o755); err != nil {
		t.Fatal(err)
	}
	if out, err := exec.CommandContext(t.Context(), python, "testdata/write_logs.py", dir).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	logs, err := os.ReadDir(filepath.Join(dir, "logs"))
	if err != nil || len(logs) != 9 {
		t.Fatalf("got %d logs, %v", len(logs), err)
	}
	for _, log := range logs {
		if got, _ := export(filepath.Join("logs", log.Name())); got != want {
			t.Errorf("%s: got\n%.500s\nwant\n%.500s", log.Name(), got, want)
		}
	}
}
