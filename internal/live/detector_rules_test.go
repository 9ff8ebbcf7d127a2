package live

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/input/network"
	"github.com/tailback/tailback/internal/input/remembered"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// lanes puts detectors 1 and 2 of site 970 on segment n, and detector 3 on e.
var lanes = remembered.Inputs{Detectors: []remembered.Detector{
	{Site: "970", Detector: "1", Segment: "n"}, {Site: "970", Detector: "2", Segment: "n"}, {Site: "970", Detector: "3", Segment: "e"},
}}

// countsAtCrossroads has the given messages an interval apart.
func countsAtCrossroads(t *testing.T, inputs remembered.Inputs, messages ...string) *comparison {
	net, err := network.Read(crossroads(t), network.Options{})
	check(t, err)
	r := &comparison{t: t, net: net, settings: tracker.Defaults(road.Volume), inputs: inputs}
	for i, m := range messages {
		r.messages = append(r.messages, sentMessage{i, m})
	}
	return r
}

// storedCounts describes the counts of each tick.
func storedCounts(t *testing.T, h *store.History) (ticks []string) {
	for tick, err := range h.ValueTicks(epoch, epoch.AddDate(50, 0, 0)) {
		check(t, err)
		var counts []string
		for s, id := range h.RoadsAt(tick.Time).Network().SegmentIDs {
			if count := tick.Values.Of(road.Volume, road.Segment(s)); !math.IsNaN(count) {
				counts = append(counts, fmt.Sprint(id, "=", count))
			}
		}
		ticks = append(ticks, strings.Join(counts, " "))
	}
	return ticks
}

func expectCounts(t *testing.T, h *store.History, want ...string) {
	t.Helper()
	if got := storedCounts(t, h); !slices.Equal(got, want) {
		t.Errorf("stored %q, want %q", got, want)
	}
}

// rigAtCrossroads is a rig whose history counts vehicles at the crossroads.
func rigAtCrossroads(t *testing.T, inputs remembered.Inputs) *rig {
	r := newRig(t, "")
	h, _ := countsAtCrossroads(t, inputs).newHistory()
	r.history = h
	t.Cleanup(func() { r.stop(); check(t, h.Close()) })
	return r
}

func (r *rig) awaitTicks(n int) {
	r.t.Helper()
	r.await(fmt.Sprint(n, " ticks"), func() bool { return len(storedCounts(r.t, r.history)) >= n })
}

func TestSilentAndLateLanes(t *testing.T) {
	r := countsAtCrossroads(t, lanes,
		at(0, `"970/1":30,"970/2":10,"970/3":1`),
		at(1, `"970/1":30,"970/3":2`), // the small lane is late, and is made up for
		at(2, `"970/2":10,"970/3":3`), // the large lane is late, and is not
		at(3, `"970/2":10`),           // no segment has a count, so there is no tick
		at(5, `"970/1":30,"970/2":10,"970/3":5`),
		at(1, `"970/2":10`), at(2, `"970/1":30`), at(4, `"970/2":10,"970/3":4`))
	h, _ := r.track(rand.New(rand.NewPCG(1, 2)))
	expectCounts(t, h, "n=40 e=1", "n=40 e=2", "e=3", "n=40 e=5")
	expectCounts(t, rebuilt(t, h), "n=40 e=1", "n=40 e=2", "n=40 e=3", "e=4", "n=40 e=5")
}

func TestALaneThatIsAlwaysLateIsMadeUpFor(t *testing.T) {
	r := countsAtCrossroads(t, lanes, at(0, `"970/1":30`), at(0, `"970/2":10`), at(1, `"970/1":30`))
	h, _ := r.track(rand.New(rand.NewPCG(1, 2)))
	expectCounts(t, h, "n=30", "n=40")
}

func TestRejectsNameDetectorsAsSent(t *testing.T) {
	r := rigAtCrossroads(t, lanes)
	r.send(at(0, `"0970/01":30,"970/3":5,"e":7,"970/9":1,"12/1":1,"x":1,"970/2":-1`), at(0, `"0970/01":30`))
	loop := r.start()
	const unjoined = "the network has no segment with this id, and it cannot be joined to one: "
	want := []string{
		"0 unknown segment [970/9] " + unjoined + "detector that --detectors does not list for its site",
		"0 unknown segment [12/1] " + unjoined + "site that is not a node and has no place",
		"0 unknown segment [x] the network has no segment with this id",
		"0 unusable value [970/2] ", "0 duplicate [0970/01] ", "-1 unused detector [970/3] ",
	}
	for m, err := range stream.Subscribe(r.ctx, r.cluster, stream.RejectsTopic(r.name), true) {
		check(t, err)
		var reject stream.Reject
		check(t, stream.Unmarshal(m.Value, &reject))
		if got := fmt.Sprint(reject.Offset, " ", reject.Reason, " ", reject.Segments, " ", reject.Detail); !strings.HasPrefix(got, want[0]) {
			t.Fatalf("got %q, want %q", got, want[0])
		}
		want = want[1:]
		if len(want) == 0 {
			break
		}
	}
	r.stop()
	expectCounts(t, r.history, "n=30 e=7")
	if counts := loop.Stats().Readings; len(want) > 0 || counts[used] != 2 || counts[unusedDetector] != 1 {
		t.Errorf("counted %v, and never saw %q", counts, want)
	}
}

// Half a tick is open, and the usual counts are known, when the segments get new numbers.
func TestDetectorsOutlastAChangeOfNetwork(t *testing.T) {
	b := road.NewBuilder()
	for _, id := range []string{"e", "new", "n"} {
		_, err := b.Add(road.Link{ID: id, From: b.Node("x"), To: b.Node("y")})
		check(t, err)
	}
	next := b.Build(road.Unplaced)
	for _, rebuild := range []bool{false, true} {
		t.Run(fmt.Sprint("rebuild=", rebuild), func(t *testing.T) {
			r := rigAtCrossroads(t, lanes)
			r.send(at(0, `"970/1":30,"970/2":10`))
			r.start()
			r.awaitTicks(1)
			r.stop()
			r.config.Grace = time.Hour
			r.send(at(1, `"970/2":10,"970/3":7`))
			loop := r.start()
			r.await("readiness", func() bool { return loop.Ready() == nil })
			r.stop()

			check(t, recorder.ChangeNetwork(r.history, next))
			if rebuild {
				r.history = rebuilt(t, r.history)
			}
			r.config.Grace = 2 * time.Second
			r.send(at(1, `"970/1":30`), at(2, `"970/1":60`))
			r.start()
			r.awaitTicks(3)
			r.stop()
			expectCounts(t, r.history, "n=40", "e=7 n=40", "n=75")
		})
	}
}

// The replay measured four segments, and the feed has one sender for them all. If the
// segments still counted as senders, it would be a minority that may not cross the gap.
func TestAFeedOfDetectorsCarriesOnFromAReplay(t *testing.T) {
	r := rigAtCrossroads(t, remembered.Inputs{})
	rec, err := recorder.Start(r.history)
	check(t, err)
	all := []road.Reading{{Segment: 0}, {Segment: 1}, {Segment: 2}, {Segment: 3}}
	check(t, rec.Add(epoch, recorder.Input{Readings: map[road.Measure][]road.Reading{road.Volume: all}}))
	check(t, rec.Flush(recorder.Hooks{}))
	check(t, rec.Close())
	r.send(at(1000, `"970/1":5`), at(1001, `"970/1":5`))
	r.start()
	r.awaitTicks(3)
}
