package road

import (
	"fmt"
	"slices"
	"strings"
)

// Measure names what readings measure, and so how they become levels.
type Measure string

// The measures. The first four are levels as they stand.
const (
	Density    Measure = "density"     // vehicles per km per lane
	Occupancy  Measure = "occupancy"   // per cent
	Saturation Measure = "saturation"  // SCATS degree of saturation, per cent; may exceed 100
	Index      Measure = "index"       // any score where higher is worse
	Speed      Measure = "speed"       // km/h; the level is the share of free speed lost
	TravelTime Measure = "travel-time" // seconds; the level is as for Speed
	Volume     Measure = "volume"      // vehicles counted; the level is vehicles per hour
)

// ParseMeasure returns the measure with this name.
func ParseMeasure(name string) (Measure, error) {
	names := []string{
		string(Density), string(Occupancy), string(Saturation), string(Index),
		string(Speed), string(TravelTime), string(Volume),
	}
	if !slices.Contains(names, name) {
		return "", fmt.Errorf("%q is not a measure; choose one of %s", name, strings.Join(names, ", "))
	}
	return Measure(name), nil
}

// Threshold returns the level from which a segment usually counts as
// congested. It is Unknown for Volume: a count cannot tell a jam from an empty
// road.
func (m Measure) Threshold() Level {
	switch m {
	case Volume:
		return Unknown
	case Occupancy:
		return LevelOf(25)
	case Saturation:
		return LevelOf(90)
	default:
		return LevelOf(40)
	}
}

// Check says why a value cannot be a reading of this measure, or returns nil if
// it can. The error's text is a short fixed reason, so errors can be counted by it.
func (m Measure) Check(value float64) error {
	switch {
	case value < 0:
		return errNegative
	case value > MaxLevel.Float():
		return errTooLarge
	case value == 0 && m == TravelTime:
		return errInstant
	case value >= 0:
		return nil
	default:
		return errNotANumber
	}
}

type unusable string

func (u unusable) Error() string { return string(u) }

const (
	errNegative   = unusable("negative value")
	errTooLarge   = unusable("value above ten million")
	errInstant    = unusable("travel time of zero")
	errNotANumber = unusable("not a number")
)
