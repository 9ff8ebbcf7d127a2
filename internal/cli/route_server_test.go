package cli

import (
	"slices"
	"strings"
	"testing"
)

func TestAServerGivesTheRoutesAndForecastsOfItsFolder(t *testing.T) {
	c, data := cityCase(t), t.TempDir()
	liveOutput(t, slices.Concat([]string{"replay", c.log, "--data", data}, c.flags)...)
	rows := strings.Split(liveOutput(t, "route", "--data", data, "--from", "n1", "--to", "n40", "--format", "csv"), "\n")
	onTheWay, _, _ := strings.Cut(rows[len(rows)/2], ",")
	want := map[string]string{}
	for _, command := range []string{
		"route --from n1 --to n40 --ahead 30m --units imperial",
		"route --from n1 --to n40 --format json --avoid " + onTheWay,
		"query forecast --ahead 10m --format geojson",
	} {
		want[command] = liveOutput(t, append(strings.Fields(command), "--data", data)...)
	}
	s := startServe(t, "--data", data)
	for command, local := range want {
		if remote := liveOutput(t, append(strings.Fields(command), "--server", s.URL)...); remote != local {
			t.Errorf("%s: the server gives\n%.500s\nand the folder\n%.500s", command, remote, local)
		}
	}
	s.stop(t)
}
