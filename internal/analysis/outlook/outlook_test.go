package outlook

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

var (
	street = roadtest.Parse("a>b b>c c>d d>e e>f f>g g>h")
	graph  = road.NewGraph(street)
)

// levels reads a street: # is congested, ~ just under the threshold, . free and ? unknown.
func levels(text string) (all road.Levels) {
	for _, c := range text {
		all = append(all, map[rune]road.Level{'#': 4100, '~': 3900, '.': 500, '?': road.Unknown}[c])
	}
	return all
}

func minute(n int) time.Time { return time.Unix(int64(n)*60, 0).UTC() }

// follow tracks the past, a street every five minutes up to minute 0, and then looks at the
// future. It also returns the jams that the tracker would have had at the end.
func follow(interval time.Duration, past, future []string) (Outlook, []logical.JamState) {
	rule := logical.NewJams(street, graph, logical.JamOptions{Threshold: 4000, Patience: time.Hour})
	var tick logical.JamTick
	for i, text := range past {
		tick = rule.Step(minute(5*(i+1-len(past))), levels(text))
	}
	alive := tick.Alive
	var steps []Step
	for i, text := range future {
		steps = append(steps, Step{minute(5 * (i + 1)), levels(text)})
		tick = rule.Step(steps[i].Time, steps[i].Levels)
	}
	now := Step{minute(0), levels(past[len(past)-1])}
	return Of(street, graph, tracker.Settings{Threshold: 4000, Interval: interval}, alive, now, steps), tick.Alive
}

func (o Outlook) String() string {
	var parts []string
	for _, j := range o.Jams {
		switch {
		case len(j.From) == 0:
			parts = append(parts, fmt.Sprint(j.Segments, " new at ", j.Start.Minute()))
		case j.Split:
			parts = append(parts, fmt.Sprint(j.Segments, " off ", j.From))
		default:
			parts = append(parts, fmt.Sprint(j.Segments, " from ", j.From))
		}
	}
	for _, c := range o.Clearing {
		parts = append(parts, fmt.Sprint(c.ID, " gone by ", c.By.Minute()))
	}
	return strings.Join(parts, "; ")
}

func TestWorkedCases(t *testing.T) {
	for _, c := range []struct{ name, past, future, want string }{
		{"grows", "..##... ..##...", ".###... .###...", "[1 2 3] from [1]"},
		{"one step starts nothing", "....... .......", "....... ##.....", ""},
		{"the reading of now counts", "....... ##.....", "##.....", "[0 1] new at 5"},
		{"new", "##..... ##.....", "##..... ##...## ##...##", "[0 1] from [1]; [5 6] new at 15"},
		{"holds just under the threshold", "##..... ##.....", "~~~.... ~~~....", "[0 1] from [1]"},
		{"holds without a forecast", "##..... ##.....", "??..... ??..... ??.....", "[0 1] from [1]"},
		{"clears", "##...## ##...##", "##...## ##..... ##..... ##.....", "[0 1] from [1]; 2 gone by 15"},
		{"merges", "#.###.. #.###..", "#####.. #####..", "[0 1 2 3 4] from [2 1]"},
		{"splits", "#####.. #####..", "#.###.. #.###..", "[2 3 4] from [1]; [0] off [1]"},
		{"splits and joins again", "#####.. #####..", "#.###.. #.###.. #####.. #####..", "[0 1 2 3 4] from [1]"},
		{"a part outlasts the rest", "#####.. #####..", "#.###.. #.###.. #...... #......", "[0] off [1]"},
		{"a larger new jam takes it in", "#...... #......", "#.####. #.####. ######. ######.", "[0 1 2 3 4 5] from [1]"},
		{"moves off its first segments", "##..... ##.....", ".##.... .##.... ..##... ..##...", "[2 3] from [1]"},
		{"a new jam has no id of an ended one", "#.....# #.....# #...... #......", "#.....# #.....#", "[0] from [1]; [6] new at 10"},
	} {
		if got, _ := follow(5*time.Minute, strings.Fields(c.past), strings.Fields(c.future)); got.String() != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestAStepStandsForEachOfItsTicks(t *testing.T) {
	if got, _ := follow(time.Minute, []string{"......."}, []string{"##....."}); got.String() != "[0 1] new at 5" {
		t.Errorf("got %q", got)
	}
}

func TestAPerfectForecastGivesTheTrackersJams(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		streets := make([]string, 10)
		for i := range streets {
			for range 7 {
				streets[i] += string("##~.."[random.IntN(5)])
			}
		}
		got, want := follow(5*time.Minute, streets[:5], streets[5:6+random.IntN(5)])
		if !slices.EqualFunc(got.Jams, want, func(a Jam, b logical.JamState) bool { return slices.Equal(a.Segments, b.Segments) }) {
			t.Fatalf("%q: got %v, want %v", streets, got, want)
		}
	}
}
