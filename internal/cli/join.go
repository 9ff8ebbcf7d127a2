package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/rs/zerolog"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/remembered"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/road"
)

// joinFlags say which roads a log's detectors measure.
type joinFlags struct {
	flags        *pflag.FlagSet
	log          zerolog.Logger
	detectors    string
	sites        pflag.Value
	siteColumns  columnsFlag
	snapDistance float64
	options      join.Options    // load fills all but the measure
	logFollows   bool            // see will be called after load
	noticed      map[string]bool // by load
}

func addJoinFlags(flags *pflag.FlagSet, log zerolog.Logger) *joinFlags {
	j := &joinFlags{flags: flags, log: log, sites: sitesFlag(flags), siteColumns: siteColumnsFlag(flags)}
	flags.StringVar(&j.detectors, "detectors", "", "a `table` of which road each detector is on: site, detector, and segment or approach")
	flags.Float64Var(&j.snapDistance, "snap-distance", join.DefaultSnapDistance, "the most `metres` between a site and the road that it is joined to")
	return j
}

// sitesFlag returns the value of --sites, and adds the flag if it is not there:
// it places both the sensors of a network and the detectors of a log.
func sitesFlag(flags *pflag.FlagSet) pflag.Value {
	if flags.Lookup("sites") == nil {
		flags.String("sites", "", "a `table` of where the sites or sensors are: site, longitude, latitude")
	}
	return flags.Lookup("sites").Value
}

// load reads the tables that the flags name into in, which keeps what it has for the
// flags that are not given. Logs are then joined as in says.
func (j *joinFlags) load(in *remembered.Inputs) error {
	j.noticed = map[string]bool{}
	notice := func(message string) {
		j.noticed[message] = true
		j.log.Warn().Msg(message)
	}
	if !(j.snapDistance > 0) || math.IsInf(j.snapDistance, 0) {
		return usagef("--snap-distance must be a number of metres above 0")
	}
	given := remembered.Inputs{SnapDistance: j.snapDistance}
	if j.detectors != "" {
		lanes, err := sites.ReadLayout(j.detectors, notice)
		if err != nil {
			return err
		}
		given.SetDetectors(lanes)
	}
	if j.siteColumns.given() && !j.flags.Changed("sites") && !j.flags.Changed("network") {
		return usagef("--site-columns goes with --sites, or with a --network of stations")
	}
	j.siteColumns.earlier = in.SiteColumns
	err := j.readSites(&given, sites.Log{}, notice)
	if err != nil && (!j.logFollows || !errors.Is(err, sites.ErrNoID)) {
		return err
	}
	j.overlay(in, given)
	j.use(*in)
	return nil
}

func (j *joinFlags) use(in remembered.Inputs) {
	j.options = in.JoinOptions()
	j.options.SnapDistance = cmp.Or(in.SnapDistance, join.DefaultSnapDistance)
}

// readSites reads --sites into in, if it is given.
func (j *joinFlags) readSites(in *remembered.Inputs, log sites.Log, notice func(string)) error {
	if j.sites.String() == "" {
		return nil
	}
	return j.siteColumns.try(j.log, func(columns sites.Columns) error {
		all, space, err := sites.Options{Columns: columns, Log: log, Notice: notice, Chose: j.siteColumns.chose}.Read(j.sites.String())
		if err == nil {
			in.SetSites(all, space)
			in.SiteColumns = j.siteColumns.used
		}
		return err
	})
}

// see reads --sites again, as a log's ids may show which of its columns names the sites.
// It repeats none of the notices of load.
func (j *joinFlags) see(log *logs.Log, in *remembered.Inputs) error {
	if j.sites.String() == "" {
		return nil
	}
	err := j.readSites(in, describeLog(log, j.sites.String()), func(message string) {
		if !j.noticed[message] {
			j.log.Warn().Msg(message)
		}
	})
	j.use(*in)
	return err
}

// overlay copies from given what the flags that were given stand for.
func (j *joinFlags) overlay(in *remembered.Inputs, given remembered.Inputs) {
	if j.flags.Changed("detectors") {
		in.Detectors = given.Detectors
	}
	if j.flags.Changed("sites") {
		in.Sites, in.SitesProjected, in.SiteColumns = given.Sites, given.SitesProjected, given.SiteColumns
	}
	if j.flags.Changed("snap-distance") {
		in.SnapDistance = given.SnapDistance
	}
}

// joinTarget joins a log to the target's network, which it infers if there is none.
func (j *joinFlags) joinTarget(log *logs.Log, t *recorder.Target) (*join.Log, error) {
	j.options.Measure = t.Settings.Measure
	if t.Network == nil {
		if err := log.Report.Check(); err != nil {
			return nil, err
		}
		net, from, err := join.DescribedNetwork(log, j.options, func(message string) { j.log.Warn().Msg(message) })
		if from == "" {
			net, err = join.InferNetwork(log, j.options)
		}
		if errors.Is(err, join.ErrNeedsNetwork) {
			return nil, usageError{err}
		} else if err != nil {
			return nil, err
		}
		t.Network = net
		j.noteInferred(net, from)
	}
	return j.join(log, t.Network, t.Settings.Measure)
}

// join joins a log to a network, and logs a summary.
func (j *joinFlags) join(log *logs.Log, net *road.Network, measure road.Measure) (*join.Log, error) {
	j.options.Measure = measure
	joined, err := join.New(log, net, j.options)
	if err != nil {
		return nil, err
	}
	outcome, matched, unmatched := joined.Summary, 0, 0
	for _, n := range outcome.Ways {
		matched += n
	}
	for _, u := range outcome.Unjoined {
		unmatched += len(u.Keys)
		j.log.Warn().Str("reason", u.Reason).Int("detectors", len(u.Keys)).
			Msgf("could not join detectors to a road, such as %s", table.QuoteSome(u.Keys))
	}
	summary := fmt.Sprintf("joined %d of %d detectors to %d of %d segments", matched, matched+unmatched, outcome.Segments, net.NumSegments())
	if outcome.Ways[join.ByPlace] > 0 {
		summary += fmt.Sprintf(", snapping within %g m", j.options.SnapDistance)
	}
	if outcome.Shared > 0 {
		summary += fmt.Sprintf("; on the %d with several detectors, %s", outcome.Shared, joined.Rule())
	}
	j.log.Info().Int("by_segment_id", outcome.Ways[join.BySegmentID]).Int("by_detectors_file", outcome.Ways[join.ByLayout]).
		Int("by_node_id", outcome.Ways[join.ByNodeID]).Int("by_coordinates", outcome.Ways[join.ByPlace]).Int("not_joined", unmatched).Msg(summary)
	return joined, nil
}

func (j *joinFlags) noteInferred(net *road.Network, from string) {
	event := j.log.Warn().Int("segments", net.NumSegments()).Int("components", road.NewGraph(net).Components())
	if from != "" {
		event.Msg("with no --network, the roads are made from " + from)
		return
	}
	if net.Space == road.Unplaced {
		event.Msg("with no --network and no coordinates, no links can be inferred and each site is an island; --network or --sites would connect them")
		return
	}
	var unplaced []string
	for node, at := range net.Points {
		if !road.Placed(at) {
			unplaced = append(unplaced, net.NodeIDs[node])
		}
	}
	event.Msg("with no --network, the links between sites are inferred from their coordinates and any road names, and may differ from the real roads")
	if len(unplaced) > 0 {
		j.log.Warn().Int("sites", len(unplaced)).Msgf("sites with no coordinates are islands, such as %s", table.QuoteSome(unplaced))
	}
}

// notePooling warns of the counts and speeds that lacked some of their detectors.
func (j *joinFlags) notePooling(log *join.Log) {
	var p join.Pooling
	for _, one := range log.All() {
		p.Scaled, p.Withheld = p.Scaled+one.Pooling.Scaled, p.Withheld+one.Pooling.Withheld
		p.ZeroSpeeds += one.Pooling.ZeroSpeeds
	}
	if p.ZeroSpeeds > 0 {
		j.log.Warn().Int("readings", p.ZeroSpeeds).Msg("speeds of zero are left out of a segment's mean where its detectors also timed moving vehicles")
	}
	if p.Scaled > 0 {
		j.log.Warn().Int("counts", p.Scaled).Msg("where a detector of a segment was silent, the others' count was scaled up by its usual share")
	}
	if p.Withheld > 0 {
		j.log.Warn().Int("counts", p.Withheld).Msg("where the silent detectors of a segment usually carry most of its traffic, its count is missing")
	}
}
