package eventtime

import (
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/road"
)

const (
	segments = 12
	minute   = 60_000
	grace    = 10 * time.Second
	day      = 1440
)

// rig is a topic, a wall clock and an Assembler. Ticks are minutes since 1970.
type rig struct {
	*Assembler
	t       *testing.T
	config  Config
	now     time.Time
	topic   [][]Message
	closed  []int // ticks, in the order of closing
	sizes   map[int]int
	refused map[string]int // readings
	kept    int            // those of them that a rebuild would have
	advice  time.Duration  // the highest lateness that was advised
	peak    int            // bytes in memory
}

func newRig(t *testing.T, partitions int) *rig { return newLateRig(t, partitions, 0) }

func newLateRig(t *testing.T, partitions int, lateness time.Duration) *rig {
	r := &rig{t: t, now: time.Unix(1e9, 0), topic: make([][]Message, partitions), sizes: map[int]int{}, refused: map[string]int{}}
	r.config = Config{Grid: road.Grid{Interval: time.Minute}, Segments: segments, Grace: grace, Lateness: lateness}
	r.start(nil)
	return r
}

func (r *rig) start(saved []byte) {
	a, err := New(r.config, saved)
	if err != nil {
		r.t.Fatal(err)
	}
	a.Resize(len(r.topic))
	r.Assembler = a
}

func (r *rig) restart() {
	saved, err := r.State()
	if err != nil {
		r.t.Fatal(err)
	}
	r.start(saved)
}

// send appends one message with the segments from lo to below hi.
func (r *rig) send(partition, tick, lo, hi int) {
	m := Message{Partition: partition, Offset: int64(len(r.topic[partition])), Recorded: r.now.UnixMilli(), Time: int64(tick) * minute, Lists: []List{{}}}
	for s := lo; s < hi; s++ {
		m.Lists[0].Readings = append(m.Lists[0].Readings, road.Reading{Time: m.Time, Segment: road.Segment(s), Value: 1})
	}
	r.topic[partition] = append(r.topic[partition], m)
}

func (r *rig) sendAll(ticks ...int) {
	for _, tick := range ticks {
		r.send(0, tick, 0, segments)
	}
}

// read gives the Assembler up to n messages, and reports whether it would take more.
func (r *rig) read(n int) (more bool) {
	recorded := make([]int64, len(r.topic))
	for ; n > 0; n-- {
		for p, messages := range r.topic {
			recorded[p] = AtEnd
			if next := max(r.Offset(p), 0); next < int64(len(messages)) {
				recorded[p] = messages[next].Recorded
			}
		}
		p, closed := r.Choose(recorded, r.now), len(r.closed)
		for tick, ok := r.Next(); ok; tick, ok = r.Next() {
			r.closed = append(r.closed, int(tick.Start/minute))
			r.sizes[int(tick.Start/minute)] = Count(tick.Lists)
		}
		if p >= 0 {
			r.Add(r.topic[p][max(r.Offset(p), 0)])
		}
		r.peak = max(r.peak, r.weight)
		for _, f := range r.Refusals() {
			r.refused[f.Reason] += Count(f.Lists)
			r.advice = max(r.advice, f.Lateness)
			if f.Keep {
				r.kept += Count(f.Lists)
			}
		}
		if p < 0 && closed == len(r.closed) {
			return false
		}
	}
	return true
}

// wait reads what there is, lets time go by, and reads again.
func (r *rig) wait(d time.Duration) {
	r.read(math.MaxInt)
	r.now = r.now.Add(d)
	r.read(math.MaxInt)
}

// pass lets time go by a second at a time, as a loop that polls sees it.
func (r *rig) pass(d time.Duration) {
	for range d / time.Second {
		r.wait(time.Second)
	}
}

func (r *rig) settle() {
	for range 10 {
		r.wait(grace)
	}
}

// want checks that exactly these ticks closed, each with every segment.
func (r *rig) want(ticks []int, refused map[string]int) {
	r.t.Helper()
	if !slices.Equal(r.closed, ticks) {
		r.t.Fatalf("closed %v, want %v (refused %v)", r.closed, ticks, r.refused)
	}
	for tick, n := range r.sizes {
		if n != segments {
			r.t.Fatalf("tick %d has %d readings, want %d", tick, n, segments)
		}
	}
	if !maps.Equal(r.refused, refused) {
		r.t.Fatalf("refused %v, want %v", r.refused, refused)
	}
}

func span(from, to int) (ticks []int) {
	for ; from < to; from++ {
		ticks = append(ticks, from)
	}
	return ticks
}
