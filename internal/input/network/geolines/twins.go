package geolines

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// markTwins marks each two-way line that the file also has, drawn the other way.
// OSMnx writes a street so, and may name no nodes. The whole line is compared, because
// two streets can join the same junctions.
func (r *reader) markTwins() {
	waiting := map[string]*draft{}
	for i := range r.drafts {
		d := &r.drafts[i]
		if len(d.Bends) == 0 || d.direction != both {
			continue
		}
		reversed := slices.Clone(d.Bends)
		reversed.Reverse()
		key := lineKey(reversed)
		if twin := waiting[key]; twin != nil && twin.from == d.to && twin.to == d.from {
			d.hasTwin, twin.hasTwin = true, true
			delete(waiting, key)
		} else {
			waiting[lineKey(d.Bends)] = d
		}
	}
}

func lineKey(line orb.LineString) string {
	key := make([]byte, 0, 16*len(line))
	for _, p := range line {
		for _, x := range rounded(p) {
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(x+0)) // adding 0 turns -0 into 0
		}
	}
	return string(key)
}
