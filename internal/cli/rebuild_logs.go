package cli

import (
	"cmp"
	"context"
	"time"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/logs/spool"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/replay"
	"github.com/tailback/tailback/internal/replay/rebuild"
	"github.com/tailback/tailback/road"
)

// buildWithLogs merges logs into a plan, and runs it.
func (r *rebuildCommand) buildWithLogs(ctx context.Context, plan *rebuild.Plan, paths []string) (err error) {
	var source recorder.Target
	source.Use(plan.Source)
	if err := r.recall(&source); err != nil {
		return err
	}
	before, after := r.network.aroundLog()
	if plan.Network, err = before.read(r.log); err != nil {
		return err
	}
	log, err := r.readLogs(ctx, paths, plan)
	if err != nil {
		return err
	}
	defer log.Close()
	if err := r.see(log, after); err != nil {
		return err
	}
	if plan.Network == nil {
		if plan.Network, err = after.read(r.log); err != nil {
			return err
		}
	}
	r.noteTimes(log, plan.Settings)
	all, err := r.joinLogs(log, plan)
	if err != nil {
		return err
	}
	err = r.build(ctx, plan)
	for _, joined := range all {
		r.noteFaults(joined.Report)
		for _, other := range joined.Others {
			r.noteOther(other.Measure(), other.Report, "read")
		}
		r.joining.notePooling(joined)
	}
	return err
}

// readLogs reads logs as a replay into the source would, whatever the new --measure and
// --interval. They may lack the source's measure, too.
func (r *rebuildCommand) readLogs(ctx context.Context, paths []string, plan *rebuild.Plan) (*logs.Log, error) {
	s := plan.Source.Settings()
	s.Timezone, s.CountPeriod = plan.Settings.Timezone, plan.Settings.CountPeriod
	r.reading.network = cmp.Or(plan.Network, plan.Source.Network())
	options, err := r.reading.options(s, true)
	if err != nil {
		return nil, err
	}
	options.Remembered, options.OrAnother = options.Remembered || s.Measure != plan.Settings.Measure, true
	log, err := r.readWith(ctx, paths, options)
	if m := plan.Settings.Measure; err == nil && log.Of(m) == nil && (m != road.Density || log.Of(road.Volume) == nil || log.Of(road.Speed) == nil) {
		r.log.Warn().Msgf("the logs hold %s and no %s, so they add values but no levels", log.Holds, m)
	}
	return log, err
}

// joinLogs joins a log to each network that the new history has during it.
func (r *rebuildCommand) joinLogs(log *logs.Log, plan *rebuild.Plan) (all []*join.Log, err error) {
	first, last, err := spanOf(log)
	if err != nil {
		return nil, err
	}
	during, later := plan.Networks(first, last)
	for i, net := range during {
		joined, err := r.joining.join(log, net, log.Holds)
		if err != nil {
			return nil, err
		}
		target := recorder.Target{Network: net, Settings: plan.Settings}
		if i == 0 {
			err = r.fitValues(joined, &target, !hasVolumes(plan.Source))
		}
		if err == nil && log.FreeSpeeds != nil {
			err = r.supplyFreeSpeeds(joined, &target)
			for _, next := range later {
				replay.KeepFreeSpeeds(next, net)
			}
		}
		if err != nil {
			return nil, err
		}
		all, plan.Settings, plan.Logs = append(all, joined), target.Settings, append(plan.Logs, rebuild.Log{Network: net, Ticks: joined.Ticks})
	}
	return all, nil
}

// spanOf returns the times of a log's first and last readings, of any measure.
func spanOf(log *logs.Log) (first, last time.Time, err error) {
	for _, one := range log.All() {
		err := one.Moments(func(m spool.Moment) error {
			at := time.UnixMilli(m.Time)
			if first.IsZero() || at.Before(first) {
				first = at
			}
			if at.After(last) {
				last = at
			}
			return nil
		})
		if err != nil {
			return first, last, err
		}
	}
	return first, last, nil
}
