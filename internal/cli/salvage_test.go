package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/need"
)

// levelsByTick returns the segments and levels of each tick of an export.
func levelsByTick(export string) map[string]string {
	ticks := map[string][]string{}
	for _, row := range strings.Fields(export)[1:] {
		cells := strings.SplitN(row, ",", 4)
		ticks[cells[0]] = append(ticks[cells[0]], cells[1], cells[2])
	}
	joined := map[string]string{}
	for at, cells := range ticks {
		joined[at] = strings.Join(cells, " ")
	}
	return joined
}

func TestAHistoryThatIsCutShortIsSalvaged(t *testing.T) {
	need.Time(t)
	t.Parallel()
	current, network := t.TempDir(), t.TempDir()
	if err := fixtures.NewCity(40, 1).WriteNetwork(network); err != nil {
		t.Fatal(err)
	}
	liveOutput(t, "replay", laterSpeeds(t, 300), "--network", network, "--data", current)
	for name, data := range map[string]string{"format 1": copyOfFormat1(t), "format 2": current} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			content, export := readReleased(t, data+"/history.db"), liveOutput(t, "export", "--data", data)
			partial, rebuilt := 0, t.TempDir()
			liveOutput(t, "rebuild", "--data", data, "--out", rebuilt)
			again := liveOutput(t, "export", "--data", rebuilt) // the first release found other partitions
			// Where the pages of the ticks lie differs from run to run, so more cuts may be needed.
			for i, part := range []int{8, 12, 20, 24, 16, 10, 14, 18, 22, 26, 6, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 7, 5} {
				if (i < 4 || partial == 0) && salvageCut(t, content[:len(content)*part/32], export, again) {
					partial++
				}
			}
			if partial == 0 {
				t.Error("no cut left only some of the ticks")
			}
		})
	}
}

// salvageCut reports whether some of the ticks were salvaged, but not all.
func salvageCut(t *testing.T, content []byte, export, again string) bool {
	cut, saved := filepath.Dir(writeFile(t, filepath.Join(t.TempDir(), "history.db"), content)), t.TempDir()
	if said, err := liveCommand(t, "export", "--data", cut).CombinedOutput(); err == nil || !strings.Contains(string(said), "tailback backup --salvage --data "+cut) {
		t.Errorf("%d bytes: export said %.300s", len(content), said)
	}
	listed, err := liveCommand(t, "verify", "--data", cut).CombinedOutput()
	if err == nil || !strings.Contains(string(listed), "it is cut short") {
		t.Errorf("%d bytes: verify said %s", len(content), listed)
	}
	runs := regexp.MustCompile(`(?m)^readable  2.*\n`).FindAllString(string(listed), -1)
	said, err := liveCommand(t, "backup", "--salvage", "--data", cut, saved).CombinedOutput()
	if (err == nil) != (len(runs) > 0) {
		t.Fatalf("%d bytes: verify said %s and backup said %s", len(content), listed, said)
	}
	if err != nil {
		if left, _ := os.ReadDir(saved); len(left) > 0 {
			t.Errorf("%d bytes: a salvage that failed left %v", len(content), left)
		}
		return false
	}
	liveOutput(t, "verify", "--data", saved)
	got := liveOutput(t, "export", "--data", saved)
	want, ticks := levelsByTick(export), levelsByTick(got)
	for at, levels := range ticks {
		if levels != want[at] {
			t.Fatalf("%d bytes: the levels of %s differ", len(content), at)
		}
	}
	// Until the first gap, the blocks and partitions are those of a rebuild, unless all was copied.
	if first := strings.Fields(runs[0]); strings.Contains(export[:100], first[1]) {
		until := strings.LastIndex(got, strings.TrimSuffix(first[3], ","))
		if until < 0 || got != export && !strings.HasPrefix(again, got[:until]) {
			t.Errorf("%d bytes: the export differs within %s", len(content), runs[0])
		}
	}
	if got != export && !strings.Contains(string(said), "tracked again") {
		t.Errorf("%d bytes: backup said %s", len(content), said)
	}
	return len(ticks) < len(want)
}
