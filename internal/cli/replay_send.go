package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/replay"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// send is replay --brokers.
func (r *replayCommand) send(ctx context.Context, paths []string) error {
	cluster, err := r.kafka.cluster(r.brokers)
	if err != nil {
		return err
	}
	settings, err := r.sendingSettings()
	if err != nil {
		return err
	}
	net, after, err := r.networkToSend()
	if err != nil {
		return err
	}
	r.reading.network = net
	log, err := r.read(ctx, paths, &settings, false)
	if err != nil {
		return err
	}
	defer log.Close()
	if err := r.see(log, after); err != nil {
		return err
	}
	if net == nil {
		if net, err = after.read(r.log); err != nil {
			return err
		}
	}
	out, joined, err := r.joinIfPossible(log, net, settings.Measure)
	if err != nil {
		return err
	}
	r.noteTimes(log, settings)
	if err := r.fitVolumesToSend(log, settings); err != nil {
		return err
	}

	feed, err := stream.NewFeed(ctx, cluster, settings.Name)
	if err != nil {
		return err
	}
	bar := newReplayBar("sending", -1)
	sent, repeats, err := replay.Send(ctx, out, feed, replay.Pace{Speed: r.speed}, replay.SendHooks{Progress: bar.add,
		LongWait: func(wait time.Duration, t time.Time) {
			r.log.Warn().Msgf("waiting %v for the log's next time, %s", wait.Round(time.Second), t.Format(time.RFC3339))
		}})
	bar.close()
	err = cmp.Or(err, feed.Close())
	r.noteFaults(out[0].Report)
	for _, other := range out[1:] {
		r.noteOther(other.Measure, other.Report, "sent")
	}
	if joined != nil {
		r.joining.notePooling(joined)
	}
	r.noteRepeats(repeats)
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted after %d readings", sent)
	} else if err != nil {
		return err
	}
	r.log.Info().Int("readings", sent).Int("missing", log.Report.Missing).Int("unusable", out[0].Report.Unusable.Total()).
		Msgf("sent the readings of network %s", settings.Name)
	return nil
}

// networkToSend loads the tables for joining, and reads any network to join to. A network
// that needs the log's ids is nil for now, and is to be read with the flags after.
func (r *replayCommand) networkToSend() (net *road.Network, after *networkFlags, err error) {
	if err := r.loadTables(); err != nil {
		return nil, nil, err
	}
	before, after := r.network.aroundLog()
	net, err = before.read(r.log)
	if err != nil {
		return nil, nil, err
	}
	if o := r.joining.options; r.network.path == "" && (o.Layout != nil || r.joining.sites.String() != "") {
		return nil, nil, usagef("with --brokers, --detectors and --sites need the --network that is being tracked")
	}
	return net, after, nil
}

// sendingSettings returns the settings for reading and sending. The others are
// for whoever tracks the topic to choose.
func (r *replayCommand) sendingSettings() (tracker.Settings, error) {
	settings, err := r.tracking.over(tracker.Defaults(road.Density))
	for _, f := range r.tracking.fields(&settings) {
		if f.flag != "name" && f.flag != "measure" && f.flag != "timezone" && (f.flag != "interval" || r.reading.start == "") && r.tracking.flags.Changed(f.flag) {
			r.log.Warn().Msgf("--%s has no effect with --brokers; give it to tailback serve", f.flag)
		}
	}
	return settings, err
}

// joinIfPossible returns each measure of a log as it is sent: by segment if there is a
// network to join it to, and otherwise by the log's own ids.
func (r *replayCommand) joinIfPossible(log *logs.Log, net *road.Network, measure road.Measure) (out []replay.Outgoing, joined *join.Log, err error) {
	if net == nil {
		return outgoing(log, nil), nil, log.Report.Check()
	}
	if joined, err = r.joining.join(log, net, measure); err != nil {
		return nil, nil, err
	}
	return outgoing(log, joined), joined, nil
}

// outgoing returns each measure of a log: by segment, or by its own ids if joined is nil.
func outgoing(log *logs.Log, joined *join.Log) (out []replay.Outgoing) {
	for _, one := range log.All() {
		out = append(out, replay.Outgoing{Measure: one.Holds, Report: one.Report, Each: one.Each})
	}
	if !log.Derived {
		out[0].Measure = ""
	}
	if joined != nil {
		for i, one := range joined.All() {
			out[i].Report, out[i].Each = one.Report, one.Each
		}
	}
	return out
}

// fitVolumesToSend makes counts of any volumes per hour, and tells of their period, which
// a message does not carry.
func (r *replayCommand) fitVolumesToSend(log *logs.Log, s tracker.Settings) error {
	volumes := log.Of(road.Volume)
	if volumes == nil {
		return nil
	}
	timing, err := volumes.Timing()
	period := timing.Interval
	if volumes.Hourly {
		period = cmp.Or(period, s.Interval)
		volumes.Recount(time.Hour, period)
	}
	if period > 0 {
		r.log.Info().Msgf("volumes are sent as counts over %v; tailback serve needs --count-period %[1]v, unless that is its interval", period)
	}
	return err
}
