package cli

import (
	"bufio"
	"regexp"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/testkit/need"
)

var demoOnFreePorts = []string{"demo", "--listen=127.0.0.1:0", "--broker-listen=127.0.0.1:0"}

// At the default speed, these 130 ticks take 65 seconds, and hold the start of the daily jams.
func TestTheDemoRaisesItsBlockedRoad(t *testing.T) {
	need.Time(t)
	t.Parallel()
	out := liveOutput(t, append(demoOnFreePorts, "--speed=60000", "--ticks=130")...)
	raised := regexp.MustCompile(`INCIDENT \d+ \(\w+\) starts.*`).FindAllString(out, -1)
	road := demoCity().Network.Names[blockedSegment]
	if len(raised) == 0 || !regexp.MustCompile(`^INCIDENT 1 \(major\) starts at `+road+`.*slow since 06:2[5-9]$`).MatchString(raised[0]) {
		t.Fatalf("want a major incident on %s first, got %q", road, raised)
	}
	for _, other := range raised[1:] {
		t.Errorf("a daily jam was raised: %s", other)
	}
	if !regexp.MustCompile(`(?s)INCIDENT 1 \(\w+\) clears.*\n08:24 `).MatchString(out) {
		t.Error("the incident does not clear")
	}
}

// This has no past, since a model would take seconds to train.
func TestTheDemoPrintsAForecastEachHalfHour(t *testing.T) {
	t.Parallel()
	cmd := liveCommand(t, append(demoOnFreePorts, "--speed=6000", "--past-days=0")...)
	pipe, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() })
	pattern := regexp.MustCompile(`^ +FORECAST for (\S+), made at (\S+) from the last readings alone: (no jams|\d+ jams?, )`)
	var found [][]string
	for lines := bufio.NewScanner(pipe); len(found) < 2 && lines.Scan() && !strings.HasPrefix(lines.Text(), "23:"); {
		if match := pattern.FindStringSubmatch(lines.Text()); match != nil {
			found = append(found, match)
		}
	}
	if len(found) < 2 || found[1][2] < found[0][1] {
		t.Errorf("want two forecasts, the second made once the time of the first has come; got %q", found)
	}
}
