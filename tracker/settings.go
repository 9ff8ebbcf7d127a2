package tracker

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"time"
	_ "time/tzdata" // zones must resolve on a machine that has none installed

	"github.com/tailback/tailback/internal/analysis/layers"
	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/road"
)

// Settings are the choices that decide what a tracker finds. Start from Defaults and
// change fields by name: later versions will add fields, whose zero value keeps
// today's behaviour.
type Settings struct {
	Name           string // of the network, in topics and routes
	Measure        road.Measure
	Interval       time.Duration
	Offset         time.Duration // see road.Grid
	CountPeriod    time.Duration // over which a volume is counted; 0 means Interval
	Timezone       string        // IANA name; times are written in it
	Threshold      road.Level    // congested from; Unknown if nothing counts as congested
	StaleAfter     int           // ticks for which a silent segment keeps its level
	TrustDetectors bool          // use stuck and implausible readings too
	K              int           // partitions
	Blocks         int           // block budget; 0 lets it follow the network's size and its levels
	CycleLength    int           // longest cycle that votes, in segments
	Stability      float64       // segments at or below this stability may move
	// Holidays are the dates whose traffic is like a Sunday's, such as "2026-12-25 2027-01-01", in rising order.
	Holidays string  `json:",omitzero"`
	Shape    Shape   `json:",omitzero"` // of the partitions
	MinSize  float64 `json:",omitzero"` // of a compact partition, as a share of the measured segments; 0 means 2%, or less if K is over 25
}

// Shape says what partitions may look like.
type Shape string

// The shapes.
const (
	Free    Shape = ""        // any connected one, to follow the levels as closely as can be
	Compact Shape = "compact" // districts with short borders, none of them tiny
)

// ParseShape returns the shape whose String this is.
func ParseShape(name string) (Shape, error) {
	for _, s := range []Shape{Free, Compact} {
		if name == s.String() {
			return s, nil
		}
	}
	return Free, fmt.Errorf("%q is neither free nor compact", name)
}

// String returns "free" or "compact".
func (s Shape) String() string { return cmp.Or(string(s), "free") }

// Defaults returns the settings that apply when the user gives only a measure.
func Defaults(m road.Measure) Settings {
	return Settings{
		Name: "default", Measure: m, Interval: time.Minute, Timezone: "UTC", Threshold: m.Threshold(),
		StaleAfter: 3, K: 10, CycleLength: 4, Stability: 0.6,
	}
}

// A name is part of Kafka topic names and of URL paths. It has no dots, which
// separate the fields of a topic name.
var validName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,100}$`)

// Validate names the first setting that is out of range, by its flag.
func (s Settings) Validate() error {
	if _, err := road.ParseMeasure(string(s.Measure)); err != nil {
		return fmt.Errorf("--measure: %w", err)
	}
	if _, err := time.LoadLocation(s.Timezone); err != nil || s.Timezone == "" || s.Timezone == "Local" {
		return fmt.Errorf("--timezone: %q is not a time zone; give a name such as Australia/Melbourne", s.Timezone)
	}
	if err := typical.CheckHolidays(s.Holidays); err != nil {
		return fmt.Errorf("--holidays: %w", err)
	}
	switch {
	case !validName.MatchString(s.Name):
		return fmt.Errorf("--name: %q must be 1 to 100 letters, digits, - or _", s.Name)
	case s.Interval <= 0 || s.Interval%time.Millisecond != 0:
		return fmt.Errorf("--interval: %v is not a positive, whole number of milliseconds", s.Interval)
	case s.Offset < 0 || s.Offset >= s.Interval || s.Offset%time.Millisecond != 0:
		return fmt.Errorf("--tick-offset: %v must be whole milliseconds, from 0 to under the interval of %v", s.Offset, s.Interval)
	case s.CountPeriod < 0:
		return errors.New("--count-period must not be negative")
	case s.StaleAfter < 0:
		return errors.New("--stale-after must not be negative")
	case s.K < 1:
		return errors.New("--k must be at least 1")
	case s.Blocks != 0 && s.Blocks < s.K:
		return fmt.Errorf("--blocks: %d blocks cannot make %d partitions; raise --blocks or lower --k", s.Blocks, s.K)
	case s.CycleLength < 3 || s.CycleLength > 8:
		return errors.New("--cycle-length must be from 3 to 8")
	case !(s.Stability >= 0 && s.Stability <= 1):
		return errors.New("--stability must be from 0 to 1")
	case s.Shape != Free && s.Shape != Compact:
		return fmt.Errorf("--shape: %q is neither free nor compact", string(s.Shape))
	case s.MinSize != 0 && s.Shape != Compact:
		return errors.New("--min-size is only for --shape compact")
	case !(s.MinSize >= 0 && s.MinSize*float64(s.K) <= 1):
		return fmt.Errorf("--min-size: %d partitions cannot each hold %v of the segments; give a share such as 0.02 or 2%%, of at most 1/k", s.K, s.MinSize)
	}
	return nil
}

// Grid returns the division of time into ticks.
func (s Settings) Grid() road.Grid { return road.Grid{Interval: s.Interval, Offset: s.Offset} }

// Location returns the time zone of valid settings. It parses the zone anew,
// so keep the result.
func (s Settings) Location() *time.Location {
	zone, err := time.LoadLocation(s.Timezone)
	if err != nil {
		panic("tracker: settings were not validated: " + err.Error())
	}
	return zone
}

// Congested reports whether a level counts as congested.
func (s Settings) Congested(l road.Level) bool { return s.Threshold.Known() && l >= s.Threshold }

func (s Settings) layerOptions(net *road.Network, g *road.Graph) layers.Options {
	o := layers.NewOptions(g, s.K, s.Blocks, s.CycleLength, s.Stability)
	if s.Shape == Compact {
		return o.Compact(net, g, s.MinSize)
	}
	return o
}
