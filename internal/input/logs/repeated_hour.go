package logs

import (
	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/logs/stamp"
)

// When daylight saving ends, the clocks show one hour twice: a first pass and a second
// pass. repeatedTimes decides which of them a reading belongs to. For each detector
// and repeated time, it holds whether the last reading was of the second pass.
type repeatedTimes map[wallTime]bool

type wallTime struct {
	detector layout.Detector
	milli    int64
}

// clockState follows the times of one detector through a file.
type clockState struct {
	lastUnique   int64 // the last time that was not a repeated one
	lastRepeated int64 // the last repeated time since then, or 0
	wentBack     bool  // whether the times have since jumped back to start the hour again
}

// resolve returns the instant of a reading. If a detector has two readings of one
// repeated time, they are of different passes. If the passes share no times, as with
// signal cycles, the second pass starts where the times jump back. In a log that runs
// backwards, the second pass comes first.
func (p repeatedTimes) resolve(d layout.Detector, c *clockState, t stamp.Time) int64 {
	if t.Kind != stamp.Repeated {
		*c = clockState{lastUnique: t.Milli}
		return t.Milli
	}
	shift := t.Later - t.Milli
	if shift == 0 {
		return t.Milli
	}
	backwards := c.lastUnique > t.Later && c.lastUnique <= t.Later+2*shift
	jump := c.lastRepeated - t.Milli
	if backwards {
		jump = -jump
	}
	c.wentBack = c.wentBack || c.lastRepeated != 0 && jump >= shift/2
	c.lastRepeated = t.Milli

	second := backwards != c.wentBack
	if last, ok := p[wallTime{d, t.Milli}]; ok {
		second = !last
	}
	p[wallTime{d, t.Milli}] = second
	if second {
		return t.Later
	}
	return t.Milli
}
