package live

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/network"
	"github.com/tailback/tailback/internal/input/remembered"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/replay/rebuild"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/internal/testkit/tempfiles"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// detectorCase is a log by detector, and how it is joined. The tables and the network may be empty.
type detectorCase struct {
	log, network, detectors, sites string // paths
	measure                        road.Measure
	interval                       time.Duration
	ticks                          int // how many of the log's are tracked; 0 for all
}

// comparison has a case's log as messages, and what a replay makes of it.
type comparison struct {
	t        *testing.T
	net      *road.Network
	settings tracker.Settings
	inputs   remembered.Inputs
	messages []sentMessage
	want     []string
}

type sentMessage struct {
	tick int
	text string
}

func (c detectorCase) prepare(t *testing.T, random *rand.Rand) *comparison {
	r := &comparison{t: t, settings: tracker.Defaults(c.measure)}
	r.settings.Interval = c.interval
	if c.detectors != "" {
		lanes, err := sites.ReadLayout(c.detectors, func(string) {})
		check(t, err)
		r.inputs.SetDetectors(lanes)
	}
	if c.sites != "" {
		all, space, err := sites.Read(c.sites, func(string) {})
		check(t, err)
		r.inputs.SetSites(all, space)
	}
	log, err := logs.Read(t.Context(), []string{c.log}, logs.Options{Options: layout.Options{Measure: c.measure}})
	check(t, err)
	defer log.Close()
	options := r.inputs.JoinOptions()
	options.Measure = c.measure
	if c.network == "" {
		r.net, err = join.InferNetwork(log, options)
	} else {
		r.net, err = network.Read(c.network, network.Options{})
	}
	check(t, err)
	joined, err := join.New(log, r.net, options)
	check(t, err)

	direct, _ := r.newHistory()
	defer direct.Close()
	rec, err := recorder.Start(direct)
	check(t, err)
	var starts []int64
	check(t, joined.Ticks(r.settings.Grid(), func(start time.Time, readings values.Readings) error {
		if c.ticks > 0 && len(starts) == c.ticks {
			return nil
		}
		starts = append(starts, start.UnixMilli())
		return rec.Add(start, recorder.Input{Readings: readings.Clone()})
	}))
	check(t, errors.Join(rec.Flush(recorder.Hooks{}), rec.Close()))
	r.want = describeTicks(t, direct)
	if len(r.want) == 0 {
		t.Fatal("the replay has no ticks")
	}

	// As replay --brokers sends it with no network, but with each time cut into random parts.
	for _, one := range log.All() {
		_, err := one.Each(func(at time.Time, ids []string, values []float64) error {
			tick, found := slices.BinarySearch(starts, r.settings.Grid().Floor(at.UnixMilli()))
			if !found {
				return nil
			}
			for part := range slices.Chunk(random.Perm(len(ids)), 1+len(ids)/3) {
				var fields []string
				for _, i := range part {
					fields = append(fields, fmt.Sprintf("%q:%v", ids[i], values[i]))
				}
				r.messages = append(r.messages, sentMessage{tick, fmt.Sprintf(`{"time":%d,"measures":{%q:{%s}}}`, at.UnixMilli(), one.Holds, strings.Join(fields, ","))})
			}
			return nil
		})
		check(t, err)
	}
	for range len(r.messages) / 10 {
		r.messages = append(r.messages, r.messages[random.IntN(len(r.messages))])
	}
	random.Shuffle(len(r.messages), func(i, j int) { r.messages[i], r.messages[j] = r.messages[j], r.messages[i] })
	slices.SortStableFunc(r.messages, func(a, b sentMessage) int { return a.tick - b.tick })
	return r
}

func (r *comparison) newHistory() (*store.History, string) {
	dir := r.t.TempDir()
	h, err := store.Create(dir, r.net, r.settings)
	check(r.t, err)
	inputs, err := r.inputs.Encode()
	check(r.t, err)
	check(r.t, h.Commit(store.Commit{Inputs: inputs}))
	return h, dir
}

// track sends each tick's messages an interval after those of the one before.
func (r *comparison) track(random *rand.Rand) (*store.History, Stats) {
	feed := &recording{partitions: make([][]stream.Message, 1), stamps: make([][]time.Time, 1), random: random}
	stamp := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	for i, m := range r.messages {
		if i > 0 && m.tick > r.messages[i-1].tick {
			stamp = stamp.Add(r.settings.Interval)
		}
		feed.partitions[0] = append(feed.partitions[0], stream.Message{Offset: int64(i), Value: []byte(m.text)})
		feed.stamps[0] = append(feed.stamps[0], stamp)
	}
	h, dir := r.newHistory()
	h, stats := trackWithKills(r.t, feed, h, dir, 0)
	r.t.Cleanup(func() { check(r.t, h.Close()) })
	return h, stats
}

func (r *comparison) expectSame(h *store.History) {
	r.t.Helper()
	got := describeTicks(r.t, h)
	for i := range min(len(got), len(r.want)) {
		if got[i] != r.want[i] {
			r.t.Fatalf("tick %d is\n%.700s\nand in a replay\n%.700s", i, got[i], r.want[i])
		}
	}
	if len(got) != len(r.want) {
		r.t.Fatalf("%d ticks, and %d in a replay", len(got), len(r.want))
	}
}

func rebuilt(t *testing.T, h *store.History) *store.History {
	inputs, err := h.Inputs()
	check(t, err)
	plan := rebuild.Plan{Source: h, Out: t.TempDir(), Settings: h.Settings(), Inputs: inputs, Late: LateBySegment(h), Offsets: ProgressAfterRebuild}
	summary, err := plan.Survey(t.Context(), func(int) {})
	check(t, err)
	_, err = plan.Run(t.Context(), summary, func(int) {})
	check(t, err)
	out, err := store.Open(plan.Out)
	check(t, err)
	t.Cleanup(func() { check(t, out.Close()) })
	return out
}

// crossroads has four roads into node 970, two out of it, and one that leads far away. Link 3 has the id of a node.
func crossroads(t *testing.T) string {
	return tempfiles.Folder(t,
		"node.csv", "node_id,x_coord,y_coord\n970,145,-37.8\n1,145,-37.797\n2,145.004,-37.8\n3,145,-37.803\n4,144.996,-37.8\n5,145.1,-37.8\n",
		"link.csv", "link_id,from_node_id,to_node_id\nn,1,970\ne,2,970\ns,3,970\nw,4,970\n3,970,1\n77,970,3\nfar,2,5\n")
}

// smallCase makes a log of twelve minutes, with two samples in each. A detector is the cells
// of its row under the given columns. Speeds and occupancies have gaps.
func smallCase(t *testing.T, random *rand.Rand, columns string, detectors []string, tables map[string]string) detectorCase {
	log := "time," + columns + ",volume,speed,occupancy,saturation\n"
	for sample := range 24 {
		for _, d := range detectors {
			speed := fmt.Sprint(10 + float64(random.IntN(500))/10)
			if sample > 1 && random.IntN(4) == 0 {
				speed = ""
			}
			log += fmt.Sprintf("%d,%s,%d,%s,%[4]s,%d\n", epoch.Unix()+30*int64(sample), d, random.IntN(40), speed, random.IntN(100))
		}
	}
	file := func(content string) string {
		if content == "" {
			return ""
		}
		return filepath.Join(tempfiles.Folder(t, "table.csv", content), "table.csv")
	}
	return detectorCase{file(log), crossroads(t), file(tables["detectors"]), file(tables["sites"]), road.Volume, time.Minute, 0}
}

var smallCases = map[string]struct {
	columns   string
	detectors []string
	tables    map[string]string
	inferred  bool
}{
	"spellings of segments": {columns: "segment", detectors: []string{"n", "077", "3.0", "nowhere", "970"}},
	"nodes":                 {columns: "segment", detectors: []string{"0970", "3", "1"}},
	"lanes of a node":       {columns: "site,detector", detectors: []string{"970,1", "0970,02", "970,10", "3,1", "555,1"}},
	"approaches":            {columns: "site,approach", detectors: []string{"970,HIGH_ST N of PARK_RD", "970,westbound", "970,Mall", "1,north"}},
	"lanes of approaches":   {columns: "site,approach,lane", detectors: []string{"970,north,1", "970,north,2", "970,south,1"}},
	"table of segments": {columns: "site,detector", detectors: []string{"970,1", "970,2", "970,3", "970,4", "970,5"},
		tables: map[string]string{"detectors": "site,detector,segment\n970,1,n\n970,2,n\n970,2,e\n970,3,e\n970,4,gone\n"}},
	"table of approaches": {columns: "site,detector", detectors: []string{"970,1", "970,2", "970,3"},
		tables: map[string]string{"detectors": "site,detector,approach\n970,1,north\n970,2,north\n970,3,west\n"}},
	"table of plain ids": {columns: "segment", detectors: []string{"d1", "loop/2", "77", "s"},
		tables: map[string]string{"detectors": "detector,segment\nd1,n\nloop/2,n\n77,e\n"}},
	"table of the ids of other segments": {columns: "segment", detectors: []string{"3", "77"},
		tables: map[string]string{"detectors": "detector,segment\n3,n\n77,n\n"}},
	"sites": {columns: "site,detector", detectors: []string{"8,1", "8,2", "9,1"},
		tables: map[string]string{"sites": "site,longitude,latitude\n8,145.0001,-37.8001\n9,146,-37\n"}},
	"sensors": {columns: "segment", detectors: []string{"a", "b", "c", "w"},
		tables: map[string]string{"sites": "site,longitude,latitude\na,145.002,-37.8001\nb,145.003,-37.8003\nc,144.998,-37.8001\n"}},
	"sensors with the ids of far segments": {columns: "segment", detectors: []string{"3", "77"},
		tables: map[string]string{"sites": "site,longitude,latitude\n3,145.1001,-37.8\n77,145.1,-37.8001\n"}},
	"inferred sites": {columns: "site,detector", detectors: []string{"8,1", "8,2", "9,1"}, inferred: true},
	"inferred approaches": {columns: "site,detector", detectors: []string{"8,1", "8,2", "8,3", "8,4"}, inferred: true,
		tables: map[string]string{"detectors": "site,detector,approach\n8,1,north\n8,2,north\n8,3,west\n"}},
}

func TestDetectorsAreJoinedAsInAReplay(t *testing.T) {
	for name, small := range smallCases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(1, 2))
			c := smallCase(t, random, small.columns, small.detectors, small.tables)
			if small.inferred {
				c.network = ""
			}
			r := c.prepare(t, random)
			h, _ := r.track(random)
			r.expectSame(h)

			// Two whole ticks come at the end, and only a rebuild has them.
			isLate := func(m sentMessage) bool { return m.tick == 4 || m.tick == 6 }
			late := slices.DeleteFunc(slices.Clone(r.messages), func(m sentMessage) bool { return !isLate(m) })
			random.Shuffle(len(late), func(i, j int) { late[i], late[j] = late[j], late[i] })
			r.messages = append(slices.DeleteFunc(r.messages, isLate), late...)
			h, stats := r.track(random)
			if len(describeTicks(t, h)) != len(r.want)-2 {
				t.Fatalf("two ticks should be late; counted %v", stats.Readings)
			}
			r.expectSame(rebuilt(t, h))
		})
	}
}

func TestPublishedLogsAreJoinedAsInAReplay(t *testing.T) {
	raw := func(name string) string { return need.Shared(t, "data/raw/"+name) }
	site100, victoria, links := raw("scats/vsdata-site-100.csv"), raw("scats/victoria-sites.csv"), raw("melbourne-2021/links.geojson")
	lanes, boroondara := raw("scats/detector-layout-site-100.csv"), raw("scats/boroondara-2006.csv")
	const quarter = 15 * time.Minute
	for name, c := range map[string]detectorCase{
		"site 100, inferred":    {site100, "", lanes, victoria, road.Volume, quarter, 100},
		"site 100, snapped":     {site100, links, lanes, victoria, road.Volume, time.Hour, 12},
		"Boroondara, inferred":  {boroondara, "", "", "", road.Volume, quarter, 40},
		"Boroondara, on links":  {boroondara, links, "", victoria, road.Volume, quarter, 12},
		"Brisbane":              {raw("scats/brisbane-2022.json"), "", "", "", road.Saturation, time.Minute, 0},
		"the strategic monitor": {raw("scats/strategic-monitor-534.txt"), "", "", "", road.Saturation, 5 * time.Minute, 0},
		"Melbourne":             {raw("melbourne-2021/readings.json"), links, "", "", road.TravelTime, 30 * time.Second, 8},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(3, 4))
			r := c.prepare(t, random)
			h, stats := r.track(random)
			t.Log(len(r.want), "ticks;", stats.Readings)
			r.expectSame(h)
		})
	}
}
