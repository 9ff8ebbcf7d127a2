package health

import (
	"math"
	"math/bits"
	"time"

	"github.com/tailback/tailback/internal/wire"
	"github.com/tailback/tailback/road"
)

// AppendBinary appends all that the monitor remembers.
func (m *Monitor) AppendBinary(b []byte) ([]byte, error) {
	b = wire.AppendInt(b, m.now)
	for s, d := range m.detectors {
		b = wire.AppendInt(b, d.status)
		if d.status == Unheard {
			continue
		}
		b = appendValue(wire.AppendInt(wire.AppendInt(b, m.now-d.lastRead), d.counts()), d.value)
		if d.status.Failed() {
			f := m.faults[road.Segment(s)]
			b = appendValue(wire.AppendInt(b, m.now-f.Since.UnixMilli()), f.Value)
		}
	}
	return b, nil
}

// UnmarshalBinary restores a new monitor from what AppendBinary wrote for the
// same network.
func (m *Monitor) UnmarshalBinary(data []byte) error {
	r := wire.NewReader(data)
	m.now = r.Int()
	for s := range road.Segment(len(m.detectors)) {
		d := &m.detectors[s]
		d.status = Status(r.Int())
		if !r.Require(d.status <= Implausible) || d.status == Unheard {
			continue
		}
		d.lastRead = m.now - r.Int()
		d.setCounts(r.Int())
		d.value = readValue(r)
		if d.status.Failed() {
			m.faults[s] = Fault{s, d.status, time.UnixMilli(m.now - r.Int()).UTC(), readValue(r)}
		}
	}
	return r.Close()
}

// counts packs streak into the low 32 bits, then neverMoved, then together. The first
// release stored streak alone in this place.
func (d *detector) counts() int64 {
	packed := int64(d.together)<<33 | int64(uint32(d.streak))
	if d.neverMoved {
		packed |= 1 << 32
	}
	return packed
}

func (d *detector) setCounts(packed int64) {
	d.streak, d.neverMoved, d.together = int32(packed), packed>>32&1 == 1, int32(packed>>33)
}

// appendValue reverses the bytes, so that round numbers are short.
func appendValue(b []byte, x float64) []byte {
	return wire.AppendInt(b, int64(bits.ReverseBytes64(math.Float64bits(x))))
}

func readValue(r *wire.Reader) float64 {
	return math.Float64frombits(bits.ReverseBytes64(uint64(r.Int())))
}
