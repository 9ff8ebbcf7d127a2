package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/testkit/kafkatest"
)

// blockedStreet writes a network of one street and three logs of generated speeds and counts. The
// first has Monday to Thursday from noon to two, and the others half of that time on Friday each.
// On Friday a queue grows back from s4 from 12:30, and clears at 13:30.
func blockedStreet(t *testing.T) (c groupCase) {
	dir, logs := t.TempDir(), make([]string, 3)
	links := "link_id,from_node_id,to_node_id,length,free_speed,name\n"
	for s := range 6 {
		links += fmt.Sprintf("s%d,%d,%d,1000,100,High Street\n", s, s, s+1)
	}
	for i := range 5 * 24 {
		at, part := time.Date(2026, 3, 2+i/24, 12, i%24*5, 0, 0, time.UTC), max(0, i/12-7)
		for s := range 6 {
			speed := 98 + (i+s)%3*2
			if since := i - 4*24 - 6; s <= 4 && since >= 3*(4-s) && since < 12 {
				speed = 20 + i%2
			}
			logs[part] += fmt.Sprintf("%s,s%d,%d,60\n", at.Format(time.RFC3339), s, speed)
		}
	}
	write := func(name, text string) string {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(dir, name)
	}
	write("link.csv", links)
	for i, log := range logs {
		c.parts = append(c.parts, write(fmt.Sprint("log", i, ".csv"), "time,segment,speed,volume\n"+log))
	}
	c.flags, c.ends = []string{"--network", dir, "--measure=speed", "--k=1"}, []string{"", "2026-03-06T12:55", "2026-03-06T13:55"}
	return c
}

func incidentsOf(t *testing.T, data string, flags ...string) (found query.IncidentsAnswer) {
	t.Helper()
	if err := json.Unmarshal([]byte(liveOutput(t, append([]string{"query", "incidents", "--format=json", "--data", data}, flags...)...)), &found); err != nil {
		t.Fatal(err)
	}
	return found
}

func TestQueryIncidents(t *testing.T) {
	t.Parallel()
	c, data := blockedStreet(t), t.TempDir()
	liveOutput(t, slices.Concat([]string{"replay", "--data", data}, c.parts, c.flags)...)
	for flags, want := range map[string]string{
		// From when it is raised, 29 readings of 60 vehicles on a kilometre, each losing about 1/20.5 - 1/100 of an hour.
		"--from=2026-03-01": "1 major 2026-03-06 12:30 1h00m 4.00 9m High Street (s4) 67 vehicle-hours beyond the usual " +
			"On 3 of these 5 days, last on 2026-03-04, there was too little history",
		"--from=2026-03-06T13:25 --to=2026-03-06T13:25": "1 major 2026-03-06 12:30 1h00m 4.00 9m",
		"--at=2026-03-06T12:47":                         "1 incident at 2026-03-06T12:45:00Z INCIDENT SEVERITY START FOR KM ADDS PLACE REMARKS 1 minor 2026-03-06 12:30 15m 2.00 4m",
		"--at=2026-03-06T12:47 --severity=major":        "No incidents at",
		"--at=2026-03-06T13:30":                         "easing",
		"--days=fri --hours=13:40-14:00":                "No incidents from",
		"--at=2026-03-04T13:00":                         "too little history to raise incidents: that takes readings at this time on 3 like days in the last four weeks, and there are 2",
		"--from=2026-03-06 --severity=2 --format=csv":   "1,1,road,2,major,2026-03-06T12:30:00Z,2026-03-06T12:35:00Z,2026-03-06T13:30:00Z,clear,s4,",
	} {
		got := strings.Join(strings.Fields(liveOutput(t, append([]string{"query", "incidents", "--data", data}, strings.Fields(flags)...)...)), " ")
		if !strings.Contains(got, want) {
			t.Errorf("%s:\n got %s\nwant %s", flags, got, want)
		}
	}

	holidays, rebuilt := filepath.Join(t.TempDir(), "holidays.txt"), filepath.Join(t.TempDir(), "new")
	if err := os.WriteFile(holidays, []byte("2026-03-06 a holiday\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	liveOutput(t, "rebuild", "--data", data, "--out", rebuilt, "--holidays", holidays)
	if found := incidentsOf(t, rebuilt, "--from=2026-03-06"); found.Total != 0 || found.Unwatched != 1 {
		t.Errorf("a first holiday has no like days, but the answer is %+v", found)
	}
}

func TestIncidentsAreTheSameAfterARestartATakeoverAndARebuild(t *testing.T) {
	t.Parallel()
	kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
		t.Parallel()
		c, whole, seeded, empty, rebuilt := blockedStreet(t), t.TempDir(), t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "new")
		c.Broker, c.flags = b, append(c.flags, "--name", b.Name)
		answer := func(data string) string {
			return liveOutput(t, "query", "incidents", "--format=json", "--from=2026-03-01", "--data", data)
		}
		liveOutput(t, slices.Concat([]string{"replay", "--data", whole}, c.parts, c.flags)...)

		liveOutput(t, append([]string{"replay", c.parts[0], "--data", seeded}, c.flags...)...)
		first := c.join(t, seeded)
		c.send(t, c.Name, 1)
		first.awaitOwner(t, c.Name, first, c.ends[1])
		first.stop(t)
		if found := incidentsOf(t, seeded); found.Total != 1 || found.Incidents[0].End != nil {
			t.Fatalf("the incident is not open when the first instance stops: %+v", found)
		}
		second := c.join(t, empty, "--name", c.Name)
		c.send(t, c.Name, 2)
		second.awaitOwner(t, c.Name, second, c.ends[2])
		events := liveOutput(t, "watch", "events", "--brokers", c.Cluster.Brokers[0], "--name", c.Name, "--from-start", "--count=7")
		second.stop(t)
		liveOutput(t, "replay", c.parts[2], "--data", seeded)
		liveOutput(t, "rebuild", "--data", empty, "--out", rebuilt)

		for name, data := range map[string]string{"restart": seeded, "takeover": empty, "rebuild": rebuilt} {
			if got, want := answer(data), answer(whole); got != want {
				t.Errorf("after a %s:\n got %s\nwant %s", name, got, want)
			}
		}
		lines := slices.DeleteFunc(strings.Split(events, "\n"), func(line string) bool { return !strings.Contains(line, "INCIDENT") })
		if want := []string{
			"2026-03-06T12:35:00Z  INCIDENT 1 (minor) starts at High Street (s4): 2 min more than usual, 1 segment, 1000 m, slow since 12:30",
			"2026-03-06T13:00:00Z  INCIDENT 1 (major) worsens at High Street (s4): 7 min more than usual, 3 segments, 3000 m, slow since 12:30",
			"2026-03-06T13:35:00Z  INCIDENT 1 (major) clears at High Street (s4): it lasted 60 min",
		}; !slices.Equal(lines, want) {
			t.Errorf("the events are:\n%s", events)
		}
	})
}

func TestARealQueueAtAFreeHourIsOneIncident(t *testing.T) {
	t.Parallel()
	found := incidentsOf(t, replayWeeks(t, "utah-i15"), "--from=2019-08-13T11:00", "--to=2019-08-13T16:00")
	if found.Total != 1 {
		t.Fatalf("%+v", found.Incidents)
	}
	in := found.Incidents[0]
	if in.Segment != "mp296.35" || in.Start.Format("15:04") != "13:15" || in.Detected.Sub(in.Start) > 15*time.Minute || in.Size < 8 || in.SeverityName != "severe" {
		t.Errorf("%+v", in)
	}
}
