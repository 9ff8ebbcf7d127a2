package recorder

import (
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"
)

// updateHolidays stores those that were given for a history that exists. The days that it has
// tracked stay as they were tracked, so that a rebuild gives the same ticks.
func (t *Target) updateHolidays(log zerolog.Logger) error {
	if t.Holidays == "" || t.History == nil {
		return nil
	}
	stored := t.History.Settings().Holidays
	first, last, begun := t.History.Span()
	isTracked := func(date string) bool { return begun && date <= last.Format(time.DateOnly) }
	var holidays, tooLate []string
	for _, date := range strings.Fields(stored) {
		if isTracked(date) {
			holidays = append(holidays, date)
		}
	}
	for _, date := range strings.Fields(t.Holidays) {
		if !isTracked(date) {
			holidays = append(holidays, date)
		} else if date >= first.Format(time.DateOnly) && !slices.Contains(holidays, date) {
			tooLate = append(tooLate, date)
		}
	}
	if tooLate != nil {
		log.Warn().Msgf("--holidays: the history has already tracked these as ordinary days: %s. To track them again, run: tailback rebuild --data %s --out NEW --holidays FILE",
			strings.Join(tooLate, ", "), t.Dir)
	}
	if list := strings.Join(holidays, " "); list != stored {
		if err := t.History.SetHolidays(list); err != nil {
			return err
		}
		t.Settings.Holidays = list
		log.Info().Msg("updated the holidays that are still to come")
	}
	return nil
}
