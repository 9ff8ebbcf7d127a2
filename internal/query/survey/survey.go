// Package survey reads a history for the package performance: some segments at a time, each
// through a whole period. So percentiles are exact, and a longer period takes smaller batches
// and not more memory.
package survey

import (
	"cmp"
	"context"
	"iter"
	"math/bits"
	"runtime"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/performance"
	"github.com/tailback/tailback/internal/graph/parallel"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

const (
	// batchBytes is the memory for the tallies of one batch. It holds a group of the store, 32
	// segments, for 100 days of 5-minute ticks. With smaller batches a group is decoded repeatedly.
	batchBytes = 6 << 20
	// maxBatch keeps what is decoded at once, up to 256 ticks of each segment, to about 3 MB.
	maxBatch = 256
	// maxWorkers bounds the memory, and leaves cores to a server's other work.
	maxWorkers = 4
)

// Options say what to survey.
type Options struct {
	Periods    []*Period // one, or two to compare
	DelayBelow float64   // in km/h; 0 for the free speed
	Daily      bool      // fill in Segment.Daily
}

// Segment is what was found for one segment.
type Segment struct {
	Segment    road.Segment
	Groups     []*performance.Group    // one for each period; nil if it had no detector then
	Comparison *performance.Comparison // nil unless it had one in both of two periods
	FreeSpeed  float64                 // in km/h, as it last was; NaN if not known
	FreeSource string                  // empty if it has no free speed
	Daily      []float64               // the vehicles on each day of the first period
}

type survey struct {
	Options
	history   *store.History
	reader    reader
	net       *road.Network
	versions  []*store.Roads // of the periods
	from, end time.Time      // of the periods, and of the history
	latest    *store.Roads
	learnt    []float64 // the tracker's free speeds, by the segments of latest
	usualKm   float64   // the weight of a segment that has no length
}

// Network returns every segment that the periods have.
func Network(h *store.History, periods []*Period) *period.Period {
	from, to := periods[0].From, periods[0].To
	for _, p := range periods[1:] {
		from, to = slices.MinFunc([]time.Time{from, p.From}, time.Time.Compare), slices.MaxFunc([]time.Time{to, p.To}, time.Time.Compare)
	}
	return period.New(h, from, to)
}

// Run calls visit for each segment of net, which is from [Network], in order. It fills in the
// Profile and the Gaps of each period.
func Run(ctx context.Context, h *store.History, net *period.Period, o Options, visit func(*Segment)) (err error) {
	s := &survey{Options: o, history: h, reader: newReader(h.Settings(), h.Measures()), net: net.Network(), from: net.From(), usualKm: usualKm(net.Network())}
	_, s.end, _ = h.Span()
	if s.latest, s.learnt, err = h.FreeSpeeds(); err != nil {
		return err
	}
	bytes := 0
	for _, p := range o.Periods {
		s.versions, bytes = append(s.versions, period.Versions(h, p.From, p.To)...), bytes+p.Calendar.Bytes()
	}
	// A power of two, so that no batch straddles two of the store's usual groups of 32 segments.
	size := 1 << (bits.Len(uint(min(max(batchBytes/bytes, 1), maxBatch))) - 1)
	workers := make([]batch, min(runtime.GOMAXPROCS(0), maxWorkers))
	for first := 0; first < s.net.NumSegments(); first += size * len(workers) {
		errs := make([]error, len(workers))
		parallel.RunOn(len(workers), len(workers), func(jobs iter.Seq[int]) {
			for i := range jobs {
				start := min(first+i*size, s.net.NumSegments())
				errs[i] = workers[i].read(ctx, s, start, min(start+size, s.net.NumSegments()))
			}
		})
		if err := cmp.Or(errs...); err != nil {
			return err
		}
		for i := range workers { // in order, so that the sums are the same on any number of cores
			workers[i].handOver(o.Periods, visit)
		}
	}
	return nil
}

// usualKm returns the mean of the lengths that are known, or 1.
func usualKm(net *road.Network) float64 {
	var metres, known float64
	for _, length := range net.Lengths {
		if length > 0 {
			metres, known = metres+length, known+1
		}
	}
	if known == 0 {
		return 1
	}
	return metres / known / 1000
}
