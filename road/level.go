package road

import (
	"math"
	"strconv"
)

// Level says how congested a segment is, in hundredths; higher is worse. Whole
// numbers keep every sum exact, so no result depends on the order of addition.
type Level int32

const (
	// Unknown is the level of a segment with no recent reading. It is not zero.
	Unknown Level = -1
	// MaxLevel is the highest level: ten million.
	MaxLevel Level = 1e9
)

// Levels holds one tick's level for every Segment.
type Levels []Level

// LevelOf rounds x to two decimals and holds it within 0 and MaxLevel. NaN is
// Unknown.
func LevelOf(x float64) Level {
	switch hundredths := float64(x * 100); { // the conversion forbids fusing this with the sum
	case hundredths >= float64(MaxLevel):
		return MaxLevel
	case hundredths >= 0:
		return Level(hundredths + 0.5)
	case hundredths < 0:
		return 0
	default:
		return Unknown
	}
}

// Known reports whether l was measured.
func (l Level) Known() bool { return l >= 0 }

// Float returns the level in the unit of its measure, or NaN if it is Unknown.
func (l Level) Float() float64 {
	if !l.Known() {
		return math.NaN()
	}
	return float64(l) / 100
}

// Append appends the level with at most two decimals, or nothing if it is
// Unknown.
func (l Level) Append(b []byte) []byte {
	if !l.Known() {
		return b
	}
	b = strconv.AppendInt(b, int64(l/100), 10)
	if l%100 != 0 {
		b = append(b, '.', '0'+byte(l/10%10))
	}
	if l%10 != 0 {
		b = append(b, '0'+byte(l%10))
	}
	return b
}

// String returns what Append appends.
func (l Level) String() string { return string(l.Append(nil)) }

// MarshalJSON writes a number, or null if the level is Unknown.
func (l Level) MarshalJSON() ([]byte, error) {
	if !l.Known() {
		return []byte("null"), nil
	}
	return l.Append(nil), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (l *Level) UnmarshalJSON(b []byte) error {
	if string(b) == "null" {
		*l = Unknown
		return nil
	}
	x, err := strconv.ParseFloat(string(b), 64)
	*l = LevelOf(x)
	return err
}

// Tally sums the levels of a set of segments. The zero Tally is the empty set.
type Tally struct {
	Size  int32 // segments
	Known int32 // those of them whose level is known
	Sum   int64 // of the known levels
}

// TallyOf returns the tally of one segment.
func TallyOf(l Level) (t Tally) {
	t.Add(l)
	return t
}

// Add counts one more segment. An Unknown one weighs nothing in the mean.
func (t *Tally) Add(l Level) {
	t.Size++
	if l.Known() {
		t.Known++
		t.Sum += int64(l)
	}
}

// Plus returns the tally of the union of two disjoint sets.
func (t Tally) Plus(u Tally) Tally { return Tally{t.Size + u.Size, t.Known + u.Known, t.Sum + u.Sum} }

// Minus returns the tally of the set without its subset u.
func (t Tally) Minus(u Tally) Tally { return Tally{t.Size - u.Size, t.Known - u.Known, t.Sum - u.Sum} }

// Mean returns the mean of the known levels, or Unknown if there are none.
func (t Tally) Mean() Level {
	if t.Known == 0 {
		return Unknown
	}
	return Level((t.Sum + int64(t.Known)/2) / int64(t.Known))
}
