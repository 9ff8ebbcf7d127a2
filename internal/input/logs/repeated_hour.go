package logs

import (
	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/logs/stamp"
)

// passes ties the times that the clocks showed twice to their instants. It
// holds whether a detector's last reading of such a time was of the second pass.
type passes map[wallTime]bool

type wallTime struct {
	detector layout.Detector
	milli    int64
}

// course follows the times of one detector through a file.
type course struct {
	outside int64 // the last time that came once
	inside  int64 // the last time since then that came twice, or 0
	turned  bool  // whether the times have since started the hour again
}

// resolve returns the instant of a reading. A detector's second reading of a
// time is of the other pass than its first. Where the passes share no times, as
// with signal cycles, the second starts where the times jump back. In a log that
// runs backwards, the second pass comes first.
func (p passes) resolve(d layout.Detector, c *course, t stamp.Time) int64 {
	if t.Kind != stamp.Repeated {
		*c = course{outside: t.Milli}
		return t.Milli
	}
	shift := t.Later - t.Milli
	if shift == 0 {
		return t.Milli
	}
	backwards := c.outside > t.Later && c.outside <= t.Later+2*shift
	jump := c.inside - t.Milli
	if backwards {
		jump = -jump
	}
	c.turned = c.turned || c.inside != 0 && jump >= shift/2
	c.inside = t.Milli

	second := backwards != c.turned
	if last, ok := p[wallTime{d, t.Milli}]; ok {
		second = !last
	}
	p[wallTime{d, t.Milli}] = second
	if second {
		return t.Later
	}
	return t.Milli
}
