package live

import (
	"maps"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/stream"
)

// What is counted besides the reasons for a reject.
const (
	used        = "used"
	lost        = "lost"        // messages that Kafka deleted unread
	unpublished = "unpublished" // rejects that were counted, but found no room in the outbox
	notKept     = "not kept"    // late readings that were counted, but found no room in the history
)

// Reasons lists every key of Stats.Readings but "used".
var Reasons = []string{
	malformed, unknown, unusedDetector, unknownMeasure, unusable, eventtime.Duplicate, eventtime.Late, eventtime.Ahead, eventtime.Excess, lost, unpublished, notKept,
}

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
	c.total[r.Reason] += int64(max(1, r.Count))
	if !c.mayWarn(r.Reason) {
		return
	}
	e := c.log.Warn().Str("reason", r.Reason).Int("partition", r.Partition).Int64("offset", r.Offset)
	if len(r.Segments) > 0 {
		e = e.Str("segment", clip(r.Segments[0]))
	}
	e.Int64("total", c.total[r.Reason]).Msg("rejected: " + clip(r.Detail))
}

// unpublished counts a reject that is not sent to its topic.
func (c counts) unpublished() {
	c.total[unpublished]++
	if c.mayWarn(unpublished) {
		c.log.Error().Int64("total", c.total[unpublished]).Msg("the rejects topic cannot be written and too many rejects wait for it; more are only counted")
	}
}

// notKept counts late readings that are not stored for a rebuild.
func (c counts) notKept(readings int) {
	c.total[notKept] += int64(readings)
	if c.mayWarn(notKept) {
		c.log.Error().Int64("total", c.total[notKept]).Msg("the history holds all the late readings that it may, and more are only sent to the rejects topic; run tailback rebuild, and raise --lateness")
	}
}

func (c counts) mayWarn(key string) bool {
	if time.Since(c.warned[key]) < time.Minute {
		return false
	}
	c.warned[key] = time.Now()
	return true
}

func clip(text string) string { return text[:min(len(text), 200)] }

func logTotals(log zerolog.Logger, total map[string]int64) {
	readings := zerolog.Dict()
	for _, key := range slices.Sorted(maps.Keys(total)) {
		readings.Int64(key, total[key])
	}
	log.Info().Dict("readings", readings).Msg("stopped tracking")
}
