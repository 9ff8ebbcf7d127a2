package road

import "time"

// Grid divides time into ticks. A tick is named by its first instant.
type Grid struct {
	Interval time.Duration // a whole, positive number of milliseconds
	Offset   time.Duration // from a multiple of Interval since 1970 to the start of a tick
}

// Floor returns the start of the tick that holds a time. Both are in Unix
// milliseconds.
func (g Grid) Floor(ms int64) int64 {
	step := g.Interval.Milliseconds()
	into := (ms - g.Offset.Milliseconds()) % step
	if into < 0 {
		into += step
	}
	return ms - into
}
