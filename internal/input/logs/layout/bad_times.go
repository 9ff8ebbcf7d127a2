package layout

import (
	"errors"
	"time"

	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
)

// A log's times lie in the years 1900 to 2199.
var (
	earliest = time.Date(1900, 1, 1, 0, 0, 0, 0, time.UTC).UnixMilli()
	latest   = time.Date(2200, 1, 1, 0, 0, 0, 0, time.UTC).UnixMilli()
)

// CheckYear fails for a time, in Unix milliseconds, that no log may have.
func CheckYear(at table.Place, milli int64) error {
	if milli >= earliest && milli < latest {
		return nil
	}
	return at.Errorf("the time is in the year %d; the limit is the years 1900 to 2199", time.UnixMilli(milli).UTC().Year())
}

// badTimes counts the rows whose time cannot be read.
type badTimes struct {
	rows  int
	first error
}

const (
	// fewBadTimes rows may have bad times in a table of any size, if most are good. Beyond
	// that one row in ten may: more is a second way of writing times, and no slip. Both are judgements.
	fewBadTimes = 10
	// hopelessRows is how many rows, all with bad times, end the reading of a table at once.
	hopelessRows = 1000
)

// tolerate counts a time that is malformed, and returns one that says so. An error that a
// flag would mend, such as the order of day and month, stays an error.
func (s *logTable) tolerate(at table.Place, t stamp.Time, err error) (stamp.Time, error) {
	if err == nil && t.Exists() {
		err = CheckYear(at, t.Milli)
	} else if !errors.Is(err, stamp.ErrMalformed) {
		return t, err
	}
	if err == nil {
		return t, nil
	}
	if s.bad.rows == 0 {
		s.bad.first = err
	}
	s.bad.rows++
	if s.bad.rows == hopelessRows && s.description.Rows == hopelessRows {
		return t, s.checkBadTimes()
	}
	return stamp.Time{Kind: stamp.Unreadable}, nil
}

// checkBadTimes warns of a few bad times, and fails for many.
func (s *logTable) checkBadTimes() error {
	switch bad, rows := s.bad.rows, s.description.Rows; {
	case bad == 0:
		return nil
	case 2*bad < rows && (bad <= fewBadTimes || 10*bad <= rows):
		s.description.warnf("%d of %d rows are left out, as their times cannot be read; the first is %v", bad, rows, s.bad.first)
		return nil
	default:
		return s.refuseTimes()
	}
}
