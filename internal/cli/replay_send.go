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
	if err := r.joining.load(r.log); err != nil {
		return err
	}
	settings, err := r.sendingSettings()
	if err != nil {
		return err
	}
	before, after := r.network.aroundLog()
	net, err := before.read(r.log)
	if err != nil {
		return err
	}
	if o := r.joining.options; r.network.path == "" && (o.Layout != nil || o.Sites != nil) {
		return usagef("with --brokers, --detectors and --sites need the --network that is being tracked")
	}
	log, err := r.read(ctx, paths, &settings, false)
	if err != nil {
		return err
	}
	defer log.Close()
	after.sensorIDs = log.SensorIDs
	if net == nil {
		if net, err = after.read(r.log); err != nil {
			return err
		}
	}
	out, err := r.joinIfPossible(log, net, settings.Measure)
	if err != nil {
		return err
	}
	r.noteTimes(log.Report, settings)

	feed, err := stream.NewFeed(ctx, cluster, settings.Name)
	if err != nil {
		return err
	}
	sent, repeats, err := r.sendAll(ctx, out, feed)
	err = cmp.Or(err, feed.Close())
	r.noteFaults(out.report)
	r.joining.notePooling(*out.pooling)
	r.noteRepeats(repeats)
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted after %d readings", sent)
	} else if err != nil {
		return err
	}
	r.log.Info().Int("readings", sent).Int("missing", log.Report.Missing).Int("unusable", out.report.Unusable.Total()).
		Msgf("sent the readings of network %s", settings.Name)
	return nil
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

// outgoing is a log as it is sent: by segment if there is a network to join it to,
// and otherwise by the log's own ids.
type outgoing struct {
	report  logs.Report
	pooling *join.Pooling
	each    func(visit func(t time.Time, ids []string, values []float64) error) (road.Repeats, error)
}

func (r *replayCommand) joinIfPossible(log *logs.Log, net *road.Network, measure road.Measure) (outgoing, error) {
	if net == nil {
		return outgoing{log.Report, &join.Pooling{}, log.Each}, log.Report.Check()
	}
	joined, err := r.joining.join(log, net, measure)
	if err != nil {
		return outgoing{}, err
	}
	return outgoing{joined.Report, &joined.Pooling, joined.Each}, nil
}

func (r *replayCommand) sendAll(ctx context.Context, log outgoing, feed *stream.Feed) (sent int, repeats road.Repeats, err error) {
	bar := newReplayBar("sending", -1)
	defer bar.close()
	pace := replay.Pace{Speed: r.speed}
	repeats, err = log.each(func(t time.Time, ids []string, values []float64) error {
		if wait := pace.Until(t); wait > time.Hour {
			r.log.Warn().Msgf("waiting %v for the log's next time, %s", wait.Round(time.Second), t.Format(time.RFC3339))
		}
		if err := pace.Wait(ctx, t); err != nil {
			return err
		}
		if err := feed.Send(ctx, t, ids, values); err != nil {
			return err
		}
		sent += len(ids)
		bar.add(len(ids))
		return nil
	})
	return sent, repeats, err
}
