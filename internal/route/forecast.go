package route

import (
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

// Forecast says that some Conditions are expected, not measured. It must not change once it is in use.
type Forecast struct {
	Time   time.Time `json:"time"` // that it is for
	Ahead  float64   `json:"ahead_minutes"`
	Method string    `json:"method"`

	Note    string         `json:"-"` // says in words how it was made
	NewJams []road.Segment `json:"-"` // of the jams that have yet to start, and so have no id; in rising order
}

func (f *Forecast) equal(o *Forecast) bool {
	if f == nil || o == nil {
		return f == o
	}
	return f.Time.Equal(o.Time) && f.Note == o.Note && slices.Equal(f.NewJams, o.NewJams)
}

// MeetsNewJam reports whether a segment is in a jam that is expected and has yet to start. f may be nil.
func (f *Forecast) MeetsNewJam(s road.Segment) bool {
	if f == nil {
		return false
	}
	_, found := slices.BinarySearch(f.NewJams, s)
	return found
}
