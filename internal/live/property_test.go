package live

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// recording is a Source and a Sink over messages that were recorded earlier. It hands them
// out in random portions, and can stop the loop in the middle.
type recording struct {
	partitions [][]stream.Message
	stamps     [][]time.Time

	mu      sync.Mutex
	random  *rand.Rand
	fetches int // until it calls kill
	kill    func()
}

func (r *recording) Connect(context.Context) error                   { return nil }
func (r *recording) TopicID(context.Context) (string, error)         { return "recording", nil }
func (r *recording) Publish(context.Context, string, [][]byte) error { return nil }

func (r *recording) Ends(context.Context) (ends []int64, _ error) {
	for _, messages := range r.partitions {
		ends = append(ends, int64(len(messages)))
	}
	return ends, nil
}

func (r *recording) Fetch(_ context.Context, p int, offset int64) (stream.Batch, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.fetches--
	if r.fetches == 0 {
		r.kill()
	}
	from, end := max(offset, 0), int64(len(r.partitions[p]))
	next := min(from+1+r.random.Int64N(30), end)
	return stream.Batch{From: from, Next: next, End: end, Messages: r.partitions[p][from:next], Stamps: r.stamps[p][from:next]}, nil
}

const (
	propertyTicks   = 90
	propertySenders = 7
)

// recordFeed returns a feed whose senders are up to maxDelay ticks slow, repeat themselves,
// pause, and send times of the future. It also returns the honest readings, by tick.
func recordFeed(random *rand.Rand, net *road.Network, maxDelay int) (*recording, [][]road.Reading) {
	type sent struct {
		at     time.Time
		sender int
		text   string
	}
	var all []sent
	honest, delays := make([][]road.Reading, propertyTicks), make([]int, propertySenders)
	for tick := 0; tick < propertyTicks; tick++ {
		if random.IntN(25) == 0 {
			tick = min(tick+random.IntN(12), propertyTicks-1) // the whole feed pauses
		}
		for sender := range propertySenders {
			if random.IntN(15) == 0 {
				delays[sender] = random.IntN(2) * random.IntN(maxDelay+1)
			}
			var fields []string
			for s := sender; s < net.NumSegments(); s += propertySenders {
				value := float64(s/10*7%60 + tick%17 + random.IntN(5))
				fields = append(fields, fmt.Sprintf("%q:%v", net.SegmentIDs[s], value))
				honest[tick] = append(honest[tick], road.Reading{Segment: road.Segment(s), Value: value})
			}
			arrives := epoch.Add(time.Duration(tick+1+delays[sender])*time.Minute + time.Duration(random.IntN(5000))*time.Millisecond)
			all = append(all, sent{arrives, sender, at(tick, strings.Join(fields, ","))})
			switch random.IntN(12) {
			case 0:
				all = append(all, sent{arrives.Add(time.Duration(random.IntN(600)) * time.Second), sender, all[len(all)-1].text})
			case 1:
				all = append(all, sent{arrives, sender, at(tick+maxDelay+[]int{20, 60, 525_600}[random.IntN(3)], strings.Join(fields, ","))})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b sent) int { return a.at.Compare(b.at) })
	partitions := 1 + random.IntN(3)
	r := &recording{partitions: make([][]stream.Message, partitions), stamps: make([][]time.Time, partitions), random: random}
	for _, m := range all {
		p := m.sender % partitions
		r.partitions[p] = append(r.partitions[p], stream.Message{Partition: p, Offset: int64(len(r.partitions[p])), Value: []byte(m.text)})
		r.stamps[p] = append(r.stamps[p], m.at)
	}
	return r, honest
}

// describeTicks returns a line for each tick, with all that was measured and derived.
func describeTicks(t *testing.T, h *store.History) (lines []string) {
	for tick, err := range h.Ticks(epoch.AddDate(-30, 0, 0), epoch.AddDate(10, 0, 0)) {
		check(t, err)
		set, err := h.ValuesAt(tick.Time)
		check(t, err)
		lines = append(lines, fmt.Sprint(tick.Time.Sub(epoch), set, tick.Levels, tick.Blocks, tick.Assignment, tick.Jams.Events))
	}
	return lines
}

func newHistory(t *testing.T, net *road.Network) (*store.History, string) {
	dir := t.TempDir()
	h, err := store.Create(dir, net, tracker.Defaults(road.Density))
	check(t, err)
	return h, dir
}

// trackWithKills tracks a whole recording. A kill closes the history under the loop, so what
// it has read since its last commit is lost. No tick that was stored may change.
func trackWithKills(t *testing.T, r *recording, h *store.History, dir string, lateness time.Duration) (*store.History, Stats) {
	var before []string
	for {
		ctx, stop := context.WithCancel(t.Context())
		killed := false
		r.fetches, r.kill = 1+r.random.IntN(25), stop
		if r.random.IntN(2) == 0 {
			r.kill = func() { killed, _ = true, h.Close(); stop() }
		}
		loop := New(Config{History: h, Source: r, Sink: r, Grace: 10 * time.Second, Lateness: lateness})
		done := make(chan error)
		go func() { done <- loop.Run(ctx) }()
		for !caughtUp(loop) && ctx.Err() == nil {
			sleep(ctx, time.Millisecond)
		}
		finished := ctx.Err() == nil
		stop()
		if err := <-done; !killed {
			check(t, err)
		}
		check(t, h.Close())
		var err error
		h, err = store.Open(dir)
		check(t, err)
		after := describeTicks(t, h)
		if len(after) < len(before) || !slices.Equal(after[:len(before)], before) {
			t.Fatal("a stored tick was lost or changed")
		}
		before = after
		if finished && !killed {
			return h, loop.Stats()
		}
	}
}

// caughtUp is like Ready, but does not mind that a recording ends with rejects.
func caughtUp(l *Loop) bool {
	err := l.Ready()
	return !errors.Is(err, errNotConnected) && !errors.Is(err, errCatchingUp)
}

func TestNoHonestReadingIsLost(t *testing.T) {
	net := fixtures.NewCity(60, 1).Network
	for seed := range uint64(10) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if seed >= 2 {
				need.Time(t)
			}
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 13))
			lateness, maxDelay := random.IntN(5), 9
			if seed%2 == 0 {
				maxDelay = lateness
			}
			feed, honest := recordFeed(random, net, maxDelay)

			direct, _ := newHistory(t, net)
			defer direct.Close()
			rec, err := recorder.Start(direct)
			check(t, err)
			for tick, readings := range honest {
				if len(readings) > 0 {
					check(t, rec.Add(epoch.Add(time.Duration(tick)*time.Minute), recorder.Input{Readings: values.Readings{road.Density: readings}}))
				}
			}
			check(t, errors.Join(rec.Flush(recorder.Hooks{}), rec.Close()))
			want := describeTicks(t, direct)

			h, dir := newHistory(t, net)
			h, stats := trackWithKills(t, feed, h, dir, time.Duration(lateness)*time.Minute)
			defer h.Close()
			if same := slices.Equal(describeTicks(t, h), want); same != (maxDelay == lateness) {
				t.Errorf("with delays of up to %d and a lateness of %d, equal to a replay is %v; counted %v", maxDelay, lateness, same, stats.Readings)
			}

			if got := describeTicks(t, rebuilt(t, h)); !slices.Equal(got, want) {
				t.Errorf("the rebuilt history differs from a replay: %d ticks and %d; counted %v", len(got), len(want), stats.Readings)
			}
		})
	}
}
