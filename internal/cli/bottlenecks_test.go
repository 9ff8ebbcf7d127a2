package cli

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/testkit/need"
)

func ranking(t *testing.T, data string, flags ...string) (found query.BottlenecksAnswer, segments []string) {
	t.Helper()
	var answer struct {
		query.BottlenecksAnswer
		Threshold any // a road.Level cannot be decoded
	}
	if err := json.Unmarshal([]byte(liveOutput(t, append([]string{"query", "bottlenecks", "--data", data, "--format=json"}, flags...)...)), &answer); err != nil {
		t.Fatal(err)
	}
	for _, b := range answer.Bottlenecks {
		segments = append(segments, b.Segment)
	}
	return answer.BottlenecksAnswer, segments
}

func replayWeeks(t *testing.T, set string, flags ...string) (data string) {
	dir, data := need.Shared(t, "data/weeks/"+set), t.TempDir()
	zone, err := os.ReadFile(filepath.Join(dir, "timezone"))
	if err != nil {
		t.Fatal(err)
	}
	liveOutput(t, append([]string{"replay", filepath.Join(dir, "readings.csv.gz"), "--network", dir, "--measure=speed", "--timezone", strings.TrimSpace(string(zone)), "--data", data}, flags...)...)
	return data
}

func TestTheWorstBottlenecksOfRealFreewaysAreThoseOfPeMS(t *testing.T) {
	t.Parallel()
	if _, worst := ranking(t, replayWeeks(t, "orange-i405")); worst[0] != "1201637" {
		t.Errorf("orange-i405: %q", worst)
	}
	_, worst := ranking(t, replayWeeks(t, "utah-i15"))
	worst = worst[:3]
	if !slices.Contains(worst, "mp293.52") && !slices.Contains(worst, "mp294.17") || slices.Contains(worst, "mp291.15") {
		t.Errorf("utah-i15: %q", worst)
	}
}

// threeDays replays a road of five segments. The second is slow at all hours, and the fourth
// holds a queue each afternoon, which starts a quarter of an hour later each day.
func threeDays(t *testing.T) (data string) {
	links, log := "link_id,from_node_id,to_node_id,length,free_speed\n", "time,segment,speed,volume\n"
	for s := range 5 {
		links += strings.NewReplacer("#", strconv.Itoa(s), "+", strconv.Itoa(s+1)).Replace("s#,#,+,+00,100\n")
	}
	for tick := range 3 * 96 {
		at, peak := time.Date(2026, 3, 2, 0, 15*tick, 0, 0, time.UTC), tick%96 >= 64+tick/96 && tick%96 < 76
		for s, slow := range []bool{false, true, peak && tick%96 >= 70, peak, false} {
			speed := map[bool]int{true: 20, false: 90}[slow] + (tick+s)%7
			log += at.Format(time.RFC3339) + ",s" + strconv.Itoa(s) + "," + strconv.Itoa(speed) + "," + strconv.Itoa(200+tick%11) + "\n"
		}
	}
	dir, data := t.TempDir(), t.TempDir()
	for name, text := range map[string]string{"link.csv": links, "log.txt": log} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	liveOutput(t, "replay", filepath.Join(dir, "log.txt"), "--network", dir, "--data", data)
	return data
}

func TestADetectorThatIsAlwaysSlowIsSuspect(t *testing.T) {
	need.Time(t)
	t.Parallel()
	data := threeDays(t)
	for _, flags := range [][]string{nil, {"--hours=16-19"}, {"--from=2026-03-04T16:00", "--to=2026-03-04T19:00"}} {
		if found, worst := ranking(t, data, flags...); !slices.Equal(worst, []string{"s3"}) || len(found.Suspect) != 1 || found.Suspect[0].Segment != "s1" {
			t.Errorf("with %q: %q, and suspect %+v", flags, worst, found.Suspect)
		}
	}
	if now := liveOutput(t, "query", "queues", "--data", data); !strings.Contains(now, "check the detector") {
		t.Error(now)
	}

	// The naive sums: a segment is jammed from its second slow reading through its first fast one.
	found, _ := ranking(t, data)
	var minutes, impact, delay float64
	for tick := range 3 * 96 {
		for s, first := range map[int]int{2: 70, 3: 64 + tick/96} {
			if tick%96 > first && tick%96 <= 76 {
				km, speed := float64(s+1)/10, float64(map[bool]int{true: 20, false: 90}[tick%96 < 76]+(tick+s)%7)
				minutes, impact, delay = minutes+float64(15*(s-2)), impact+15*km, delay+float64(200+tick%11)*km*(1/speed-1.0/100)
			}
		}
	}
	b := found.Bottlenecks[0]
	if b.Days != 3 || b.Minutes != minutes || math.Abs(*b.Impact-impact) > 1e-6 || math.Abs(*b.Delay-delay) > 0.005 ||
		b.UsualStart != "16:30" || b.UsualMinutes != 165 || *b.LongestLength != 700 {
		t.Errorf("got %+v, with impact %v and delay %v; want %v minutes, %v and %v", b, *b.Impact, *b.Delay, minutes, impact, delay)
	}
}

func TestQueuesAllNightPutTheRankingInDoubt(t *testing.T) {
	need.Time(t)
	t.Parallel()
	if found, _ := ranking(t, threeDays(t)); found.Note != "" {
		t.Errorf("with one slow detector: %s", found.Note)
	}
	log, data := "time,a,b,c,d,e,f\n", t.TempDir()
	for tick := range 12 {
		log += time.Date(2026, 3, 2, 0, 15*tick, 0, 0, time.UTC).Format(time.RFC3339) + strings.Repeat(","+strconv.Itoa(80+tick), 6) + "\n"
	}
	liveOutput(t, "replay", writeFile(t, filepath.Join(t.TempDir(), "log.csv"), []byte(log)), "--data", data)
	if found, _ := ranking(t, data); !strings.Contains(found.Note, "Even at night, 92% of the segments are in a queue") {
		t.Errorf("with six: %s", found.Note)
	}
}

func TestAReleasedHistoryHasTheBottlenecksOfItsRebuild(t *testing.T) {
	t.Parallel()
	old, rebuilt := copyOfFormat1(t), t.TempDir()
	liveOutput(t, "rebuild", "--data", old, "--out", rebuilt)
	derived, got := ranking(t, old)
	stored, want := ranking(t, rebuilt)
	if len(want) == 0 || !slices.Equal(got, want) || !strings.Contains(derived.Note, "worked out for this answer") || strings.Contains(stored.Note, "worked out") {
		t.Errorf("got %q (%s), want %q (%s)", got, derived.Note, want, stored.Note)
	}
}
