package typical

import (
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/wire"
	"github.com/tailback/tailback/road"
)

// Learner makes rows from the readings of one tick after another. It is not safe for
// concurrent use.
type Learner struct {
	*Profile
	table  *Table
	shared bool // the caller stores the table

	open HalfHour // that of the sums
	sums []sum    // by segment
}

type sum struct {
	total, worst float32
	count        uint32
}

func (s *sum) add(value float32, lowIsWorse bool) {
	// The bits of numbers that are not negative are in the same order, and comparing those needs no jump.
	worst, bits := math.Float32bits(s.worst), math.Float32bits(value)&^signBit
	switch {
	case s.count == 0:
		worst = bits
	case lowIsWorse:
		worst = min(worst, bits)
	default:
		worst = max(worst, bits)
	}
	s.worst = math.Float32frombits(worst)
	s.total, s.count = s.total+value, s.count+1
}

// dipRatio returns the ratio to its half hour's mean under which a reading is a dip. A jam at a
// third of the free speed that fills half of the time gives 0.5. In densities, such a jam gives
// about 0.65, and at 0.6 the generated city's daily jams raised 27 incidents a day; at 0.8, none.
func dipRatio(m road.Measure) float64 {
	if m == road.Speed || m == road.TravelTime {
		return 0.6
	}
	return 0.8
}

// NewLearner returns a Learner that has seen no tick. If it is given a table, it adds its rows
// to that one, and leaves them out of its saved state.
func NewLearner(o Options, segments int, table *Table) *Learner {
	l := &Learner{table: table, shared: table != nil, open: math.MinInt32, sums: make([]sum, segments)}
	if table == nil {
		l.table = new(Table)
	}
	l.Profile = NewProfile(o, segments, l.table.codes)
	return l
}

// Step learns from the tick at t, given each segment's mean reading or NaN, and returns what
// was typical of that tick. An hour that the clocks repeat counts for its last half hour.
func (l *Learner) Step(t time.Time, means []float64) Moment {
	if h := l.options.Calendar.HalfHour(t); h > l.open {
		l.closeRow()
		l.open = h
	}
	for s, value := range means {
		if !math.IsNaN(value) {
			l.sums[s].add(float32(value), l.compare.lowIsWorse)
		}
	}
	return l.At(t)
}

func (l *Learner) closeRow() {
	if !slices.ContainsFunc(l.sums, func(s sum) bool { return s.count > 0 }) {
		return
	}
	codes := l.table.add(l.open, len(l.sums))
	clear(codes)
	for s, sum := range l.sums {
		if sum.count == 0 {
			continue
		}
		mean := float64(sum.total) / float64(sum.count)
		codes[s] = l.scale.code(mean)
		if l.compare.Ratio(float64(sum.worst), mean) < dipRatio(l.options.Measure) {
			codes[s] += dipped
		}
	}
	clear(l.sums)
}

// AppendBinary appends all that l needs to carry on, apart from a table that it was given.
func (l *Learner) AppendBinary(b []byte) ([]byte, error) {
	b = wire.AppendInt(b, l.open)
	for _, sum := range l.sums {
		b = wire.AppendInt(b, sum.count)
		if sum.count > 0 {
			b = wire.AppendFloat32(wire.AppendFloat32(b, sum.total), sum.worst)
		}
	}
	if !l.shared {
		for _, row := range l.table.inOrder() {
			b = append(wire.AppendInt(b, row.At), row.Codes...)
		}
	}
	return b, nil
}

// UnmarshalBinary restores a new Learner from what AppendBinary wrote for the same network.
func (l *Learner) UnmarshalBinary(data []byte) error {
	r := wire.NewReader(data)
	l.open = HalfHour(r.Int())
	for s := range l.sums {
		l.sums[s].count = uint32(r.Int())
		if l.sums[s].count > 0 {
			l.sums[s].total, l.sums[s].worst = r.Float32(), r.Float32()
		}
	}
	for len(r.Rest()) > 0 {
		l.table.Add(Row{HalfHour(r.Int()), r.Take(uint64(len(l.sums)))})
	}
	return r.Close()
}

// CarryOver gives a new Learner what old has learnt on another network. previous holds each
// segment's position in that network, or -1 if it is new.
func (l *Learner) CarryOver(old *Learner, previous []road.Segment) {
	l.open, l.sums = old.open, netdiff.Gather(old.sums, previous, sum{})
	for _, row := range old.table.inOrder() {
		l.table.Add(Row{row.At, netdiff.Gather(row.Codes, previous, 0)})
	}
}
