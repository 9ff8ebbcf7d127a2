package cli

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/network"
	"github.com/tailback/tailback/internal/input/remembered"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/replay"
	"github.com/tailback/tailback/internal/store"
)

// recall makes what the target remembers stand in for the flags that are not given.
func (r *replayCommand) recall(target *recorder.Target) (err error) {
	if target.History != nil {
		if r.inputs, err = remembered.Of(target.History); err != nil {
			return err
		}
		if err := r.network.recall(target.History); err != nil {
			return err
		}
		// The flag counts too: a first run may have been killed before it stored anything.
		columns, _ := layout.ParseColumns(r.reading.columns) // reading the log reports any error
		if columns[string(layout.FreeSpeed)] != "" {
			r.network.freeSpeedsFrom, r.inputs.FreeSpeedsFromLog = target.Network, true
		}
		_, _, r.reading.hasTicks = target.History.Span()
	}
	if flags := r.inputs.Describe(r.reading.flags.Changed); flags != "" {
		r.log.Info().Msg("reading the logs as the history remembers: " + flags)
	}
	r.reading.earlier = r.inputs
	return r.loadTables()
}

// loadTables reads the tables for joining. Call see once a log has been read.
func (r *replayCommand) loadTables() error {
	r.joining.logFollows, r.reading.readNetwork = true, r.network.preview
	err := r.joining.load(&r.inputs)
	if path := r.joining.sites.String(); err != nil && r.network.path == "" && path != "" && network.IsLinkTable(path) {
		r.log.Warn().Msgf("%s is a table of links, so it is read as --network", path)
		r.network.path = path
		return errors.Join(r.joining.sites.Set(""), r.joining.load(&r.inputs))
	}
	return err
}

// see lets the network that is read after a log, and the table of sites, find the log's ids.
func (r *replayCommand) see(log *logs.Log, after *networkFlags) error {
	after.see(log)
	return r.joining.see(log, &r.inputs)
}

// fitValues makes a joined log and its target agree on what the values mean, and notes in
// r.inputs how the log was read. isNew says that the log may set the count period.
func (r *replayCommand) fitValues(log *join.Log, target *recorder.Target, isNew bool) error {
	r.inputs = r.reading.remember(r.inputs)
	r.network.remember(&r.inputs)
	if slices.ContainsFunc(log.Source().Files, func(f *layout.Description) bool { return f.ImpliesMPH }) {
		r.inputs.SpeedUnit = "mph"
	}
	if r.reading.flags.Changed("columns") {
		r.inputs.Columns = log.Source().ByName(r.inputs.Columns)
	}
	notice, err := replay.FitVolumes(log, &target.Settings, &r.inputs, isNew, r.tracking.flags.Changed("count-period"))
	if err != nil {
		return err
	} else if notice != "" {
		r.log.Warn().Msg(notice)
	}
	if log.Source().Derived {
		lacking, err := replay.CheckLanes(target.Network, log)
		if err != nil {
			return err
		}
		r.log.Info().Msg("the log has no densities, so they are derived: vehicles per hour ÷ speed ÷ lanes")
		if lacking > 0 {
			r.log.Warn().Int("segments", lacking).Msg("measured segments have no number of lanes, and so no density")
		}
	}
	return nil
}

// fit is fitValues, and also gives a new history the free speeds of the log.
func (r *replayCommand) fit(log *join.Log, target *recorder.Target) error {
	isNew := target.History == nil
	if err := r.fitValues(log, target, isNew); err != nil {
		return err
	}
	switch {
	case log.Source().FreeSpeeds == nil:
	case isNew:
		return r.supplyFreeSpeeds(log, target)
	case !r.reading.hasTicks: // the first run was killed after it had stored the network
		r.inputs.FreeSpeedsFromLog = true
	case slices.Contains(target.Network.FreeSpeeds, 0):
		r.log.Info().Msg(`the log's free speeds are used only by a new history, such as "tailback rebuild" makes`)
	}
	return nil
}

func (r *replayCommand) supplyFreeSpeeds(log *join.Log, target *recorder.Target) error {
	supplied, err := replay.SupplyFreeSpeeds(target.Network, log)
	if err != nil {
		return err
	}
	r.inputs.FreeSpeedsFromLog = r.inputs.FreeSpeedsFromLog || supplied > 0
	source := log.Source().FreeSpeeds
	r.log.Info().Int("segments", supplied).Int("unusable_values", source.Report.Unusable.Total()).
		Msgf("took the free speeds that the network lacks from the column %s", strings.Join(source.Columns, ", "))
	return nil
}

// changedInputs returns r.inputs as they are stored, or nil if the history has them.
func (r *replayCommand) changedInputs(h *store.History) ([]byte, error) {
	before, err := remembered.Of(h)
	if err != nil {
		return nil, err
	}
	old, err := before.Encode()
	if err != nil {
		return nil, err
	}
	inputs, err := r.inputs.Encode()
	if bytes.Equal(old, inputs) {
		return nil, err
	}
	return inputs, err
}

// remember tells of changed inputs. If no tick carried them into the history, it stores
// them by themselves, provided that they gave the readings that the history has.
func (r *replayCommand) remember(inputs []byte, result replay.Result, h *store.History) error {
	// A replay that adds nothing leaves a file of format 1 as it is.
	if inputs == nil || result.Ticks == 0 && (result.Overlap.Lost > 0 || h.Format() == 1) {
		return nil
	}
	if result.Ticks == 0 {
		if err := h.Commit(store.Commit{Inputs: inputs}); err != nil {
			return err
		}
	}
	if flags := r.inputs.Describe(func(flag string) bool { return !r.reading.flags.Changed(flag) }); flags != "" {
		r.log.Info().Msg("the history remembers for later logs: " + flags)
	}
	return nil
}
