package forecast

import (
	"fmt"
	"time"
)

// The nearest and the furthest that a forecast looks ahead.
const (
	MinAhead = 5 * time.Minute
	MaxAhead = time.Hour
)

// Horizons lists the times ahead that suit a menu or a slider, for ticks of this length:
// about every five minutes, each on a tick. It is empty if ticks are longer than MaxAhead.
func Horizons(interval time.Duration) (all []time.Duration) {
	step := (MinAhead + interval - 1).Truncate(interval)
	for ahead := step; ahead <= MaxAhead; ahead += step {
		all = append(all, ahead)
	}
	return all
}

// CheckHorizon says why ticks of this length cannot be forecast so far ahead, or returns nil.
func CheckHorizon(interval, ahead time.Duration) error {
	below := ahead.Truncate(interval)
	above := below + interval
	switch {
	case interval > MaxAhead:
		return fmt.Errorf("this history has a tick every %s, and forecasts reach only %s ahead", minutes(interval), minutes(MaxAhead))
	case ahead < MinAhead || ahead > MaxAhead:
		return fmt.Errorf("%s is not from %s to %s", minutes(ahead), minutes(MinAhead), minutes(MaxAhead))
	case below == ahead:
		return nil
	}
	choice := minutes(below) + " or " + minutes(above)
	if below < MinAhead {
		choice = minutes(above)
	} else if above > MaxAhead {
		choice = minutes(below)
	}
	return fmt.Errorf("%s falls between ticks, which are %s apart; give %s", minutes(ahead), minutes(interval), choice)
}

// minutes writes a duration as a user would type it.
func minutes(d time.Duration) string {
	if d%time.Minute == 0 {
		return fmt.Sprintf("%dm", d/time.Minute)
	}
	return d.String()
}
