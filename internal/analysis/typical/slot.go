package typical

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// slot is one half hour, with the rows of its like days.
type slot struct {
	at    HalfHour
	like  [][]byte
	spare [][]byte // of the other kind of day off, for a segment that has too few like days
	ranks []ranks  // by segment; each is filled when it is first needed
}

// ranks holds codes from among those of a segment's like days.
type ranks struct {
	filled           bool
	days, dips       uint8 // those with a reading, and with a dip
	low, high, worse byte
	usual            float64 // the value of the median
}

func (r *ranks) oftenDips() bool { return r.days >= MinDays && 3*r.dips >= r.days }

// slot returns that of a half hour. Two that follow one another never share their memory.
func (p *Profile) slot(h HalfHour) *slot {
	s := &p.slots[h&1]
	if s.at == h && s.ranks != nil {
		return s
	}
	s.at, s.like, s.spare = h, s.like[:0], s.spare[:0]
	s.ranks = append(s.ranks[:0], make([]ranks, p.segments)...)
	kind := p.options.Calendar.kindOf(h)
	for earlier := h - Days*perDay; earlier < h; earlier += perDay {
		other := p.options.Calendar.kindOf(earlier)
		if (other == Weekday) != (kind == Weekday) {
			continue
		}
		switch row := p.row(earlier); {
		case row == nil:
		case other == kind:
			s.like = append(s.like, row)
		default:
			s.spare = append(s.spare, row)
		}
	}
	return s
}

func (p *Profile) ranksOf(in *slot, s road.Segment) *ranks {
	r := &in.ranks[s]
	if !r.filled {
		*r = p.rank(in, s)
	}
	return r
}

func (p *Profile) rank(in *slot, s road.Segment) ranks {
	var room [Days]byte
	codes := appendCodes(room[:0], in.like, s)
	if len(codes) < MinDays {
		codes = appendCodes(codes, in.spare, s)
	}
	n := len(codes)
	if n < MinDays {
		return ranks{filled: true, days: uint8(n)}
	}
	var dips uint8
	for i, cell := range codes {
		codes[i], dips = cell%dipped, dips+cell/dipped
	}
	slices.Sort(codes)
	outer, worse := min(1, n-MinDays), max(1, n/5)
	if !p.compare.lowIsWorse {
		worse = n - 1 - worse
	}
	value := &p.scale.values
	return ranks{true, uint8(n), dips, codes[outer], codes[n-1-outer], codes[worse], (value[codes[(n-1)/2]] + value[codes[n/2]]) / 2}
}

func appendCodes(codes []byte, rows [][]byte, s road.Segment) []byte {
	for _, row := range rows {
		if row[s] != 0 {
			codes = append(codes, row[s])
		}
	}
	return codes
}
