package store

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Sums is a tick in a few numbers. They are stored, so reading them costs the
// same on any network.
type Sums struct {
	Metres   float64 // congested, rounded
	Segments int     // congested
	Jams     int
	Mean     road.Level
}

// appendSums adds a section to a tick's record.
func (h *History) appendSums(b []byte, t tracker.Tick) []byte {
	lengths := h.Network().Lengths
	var all road.Tally
	var metres float64
	var segments uint64
	for segment, level := range t.Levels {
		all.Add(level)
		if h.settings.Congested(level) {
			metres, segments = metres+lengths[segment], segments+1
		}
	}
	var section []byte
	for _, x := range []uint64{uint64(math.Round(metres)), segments, uint64(len(t.Jams.Alive)), uint64(zigzag(int32(all.Mean())))} {
		section = binary.AppendUvarint(section, x)
	}
	return appendField(append(b, sumsSection), section)
}

// Sums returns those of the tick at exactly t, one that Times has listed.
func (h *History) Sums(t time.Time) (s Sums, err error) {
	err = h.file.view(func(r reader) error {
		return r.get(ticksBucket, timeKey(t), func(value []byte) error {
			content, _ := section(value, sumsSection)
			d := newDecoder(content)
			s = Sums{float64(d.Uint()), int(d.Uint()), int(d.Uint()), road.Level(unzigzag(uint32(d.Uint())))}
			return d.finish()
		})
	})
	return s, h.explainExpired(t, err)
}
