package replay

import (
	"cmp"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/tracker"
)

// InferGrid sets the interval and offset of a new history from the times in its log,
// unless the user gave them. It keeps the default interval if the log shows none.
func InferGrid(s *tracker.Settings, timing logs.Timing, intervalGiven, offsetGiven bool) error {
	if !intervalGiven {
		s.Interval = cmp.Or(timing.Interval, s.Interval)
	}
	if !offsetGiven {
		s.Offset = timing.Offset(s.Interval)
	}
	return s.Validate()
}
