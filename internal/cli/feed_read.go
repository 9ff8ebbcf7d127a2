package cli

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/internal/live/feed"
	"github.com/tailback/tailback/internal/replay"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// maxRemembered bounds the notices and the detectors that are remembered as already logged.
const maxRemembered = 1 << 16

// snapshotReader reads and joins snapshots as replay does logs.
type snapshotReader struct {
	replayCommand // its logger leaves out what earlier snapshots have said
	fullLog       zerolog.Logger
	every         time.Duration

	notices   *repeatedNotices
	dateOrder stamp.Order     // that an earlier snapshot showed
	unjoined  map[string]bool // the detectors that have been reported
}

func newSnapshotReader(flags replayCommand, every time.Duration) *snapshotReader {
	r := &snapshotReader{
		replayCommand: flags, fullLog: flags.log, every: every,
		notices: &repeatedNotices{logged: map[string]time.Time{}}, unjoined: map[string]bool{},
	}
	joining := *flags.joining
	r.log, r.joining = flags.log.Hook(r.notices), &joining
	joining.log = r.log
	return r
}

// read reads a snapshot. Settings that are not yet settled take its measure.
func (r *snapshotReader) read(ctx context.Context, content feed.Content, s *tracker.Settings, settled bool) (*logs.Log, error) {
	options, err := r.reading.options(*s, settled)
	if err != nil {
		return nil, feed.Fatal{Err: err}
	}
	options.Period, options.Earlier.DateOrder = cmp.Or(options.Period, r.every), cmp.Or(options.Earlier.DateOrder, r.dateOrder)
	log, err := content.Read(ctx, options)
	if err != nil {
		return nil, err
	}
	r.dateOrder, r.notices.snapshot = cmp.Or(log.Files[0].DateOrder, r.dateOrder), content.Name
	r.noteDoubts(log.Report, settled)
	r.noteTimes(log, *s)
	if settled {
		return log, nil
	}
	if err := r.adoptMeasure(log, s); err != nil {
		log.Close()
		return nil, feed.Fatal{Err: err}
	}
	return log, nil
}

// join returns nil if net is nil. It names each detector that has no road, once. Unlike a
// log, a snapshot is used even if most of its detectors are such: it may be one of several.
func (r *snapshotReader) join(log *logs.Log, net *road.Network, measure road.Measure) (*join.Log, error) {
	if net == nil {
		return nil, nil
	}
	r.joining.options.Measure = measure
	joined, err := join.New(log, net, r.joining.options)
	if err != nil && (joined == nil || joined.Report.Usable == 0) {
		return nil, err
	}
	if len(r.unjoined) > maxRemembered {
		clear(r.unjoined)
	}
	for _, one := range joined.All() {
		for _, u := range one.Summary.Unjoined {
			if keys := r.notReported(u.Keys); len(keys) > 0 {
				r.fullLog.Warn().Str("reason", u.Reason).Int("detectors", len(keys)).Msgf("%s has detectors that are on no road of the network, such as %s; "+
					"their readings are left out until --detectors, --sites or a new --network places them", r.notices.snapshot, table.QuoteSome(keys))
			}
		}
	}
	return joined, nil
}

// notReported returns those of the keys that it has not returned before.
func (r *snapshotReader) notReported(keys []string) (unreported []string) {
	for _, key := range keys {
		if !r.unjoined[key] {
			r.unjoined[key], unreported = true, append(unreported, key)
		}
	}
	return unreported
}

func (r *snapshotReader) noteLeftOut(out []replay.Outgoing) {
	r.noteFaults(out[0].Report)
	for _, other := range out[1:] {
		r.noteOther(other.Measure, other.Report, "sent")
	}
}

// countPeriod returns the period of a feed's volumes, and tells of it when it is first chosen.
func (r *snapshotReader) countPeriod(volumes *logs.Log, known time.Duration) (time.Duration, error) {
	if known != 0 {
		return known, nil
	}
	timing, err := volumes.Timing()
	period := cmp.Or(timing.Interval, r.every)
	r.log.Info().Msgf("volumes are taken as counts over %v; tailback serve needs --count-period %[1]v, unless that is its interval", period)
	return period, err
}

// repeatedNotices is a hook that logs each kind of notice at most once an hour.
type repeatedNotices struct {
	snapshot string // the name of the one that is being read
	logged   map[string]time.Time
}

// noticeDetails matches what varies among the notices of one kind.
var noticeDetails = regexp.MustCompile(`"[^"]*"|[\d,. ]+`)

func (n *repeatedNotices) Run(event *zerolog.Event, _ zerolog.Level, message string) {
	kind := noticeDetails.ReplaceAllString(strings.ReplaceAll(message, n.snapshot, ""), "")
	if time.Since(n.logged[kind]) < time.Hour {
		event.Discard()
		return
	}
	if len(n.logged) > maxRemembered {
		clear(n.logged)
	}
	n.logged[kind] = time.Now()
}

// outgoingForTracker returns the readings that have a road, by the log's own ids. The tracker
// then combines the detectors of a segment, in whichever snapshots they come. A message has no
// coordinates, so if the log's own were used to join, the readings go by segment instead.
func outgoingForTracker(log *logs.Log, joined *join.Log) []replay.Outgoing {
	if joined.Summary.Ways[join.ByPlace] > 0 && slices.ContainsFunc(log.Detectors(), func(d logs.Detector) bool { return road.Placed(d.Point) }) {
		return outgoing(log, joined)
	}
	out := outgoing(log, nil)
	for i, one := range joined.All() {
		unjoined := map[string]bool{}
		for _, u := range one.Summary.Unjoined {
			for _, key := range u.Keys {
				unjoined[key] = true
			}
		}
		out[i].Report = one.Report
		out[i].Each = func(visit func(time.Time, []string, []float64) error) (road.Repeats, error) {
			return one.Source().Each(func(t time.Time, keys []string, values []float64) error {
				var keptKeys []string
				var keptValues []float64
				for at, key := range keys {
					if !unjoined[key] {
						keptKeys, keptValues = append(keptKeys, key), append(keptValues, values[at])
					}
				}
				return visit(t, keptKeys, keptValues)
			})
		}
	}
	return out
}
