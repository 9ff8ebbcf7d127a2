package service

import (
	"maps"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/stream"
)

// What is counted besides the reasons for a reject.
const (
	used = "used"
	lost = "lost" // messages that Kafka deleted unread
)

// counts holds the readings of the whole history, by what became of them. A
// message that could not be read counts as one.
type counts struct {
	log    zerolog.Logger
	total  map[string]int64
	warned map[string]time.Time
}

func newCounts(log zerolog.Logger, saved map[string]int64) counts {
	c := counts{log, map[string]int64{}, map[string]time.Time{}}
	maps.Copy(c.total, saved)
	return c
}

// reject counts r, and logs at most one reject a minute for each reason.
func (c counts) reject(r stream.Reject) {
	c.total[r.Reason] += int64(max(1, len(r.Segments)))
	if time.Since(c.warned[r.Reason]) < time.Minute {
		return
	}
	c.warned[r.Reason] = time.Now()
	e := c.log.Warn().Str("reason", r.Reason).Int("partition", r.Partition).Int64("offset", r.Offset)
	if len(r.Segments) > 0 {
		e = e.Str("segment", clip(r.Segments[0]))
	}
	e.Int64("total", c.total[r.Reason]).Msg("rejected: " + clip(r.Detail))
}

func clip(text string) string { return text[:min(len(text), 200)] }

func (c counts) summarize() {
	readings := zerolog.Dict()
	for _, key := range slices.Sorted(maps.Keys(c.total)) {
		readings.Int64(key, c.total[key])
	}
	c.log.Info().Dict("readings", readings).Msg("stopped tracking")
}
