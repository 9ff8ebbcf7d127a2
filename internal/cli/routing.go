package cli

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/forecaster"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/internal/route/answer"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// routingFlags are those that route and table share.
type routingFlags struct {
	network                  *networkFlags
	data, at, method, format string
	ahead                    time.Duration
	from, to, avoid          []string
	radius                   float64
	formats                  []string
	units                    output.Units
}

// addRoutingFlags adds the flags. The first of the formats is the default.
func addRoutingFlags(flags *pflag.FlagSet, formats ...output.Format) *routingFlags {
	r := &routingFlags{network: addNetworkFlags(flags)}
	for _, f := range formats {
		r.formats = append(r.formats, string(f))
	}
	flags.StringVar(&r.data, "data", "", "the `folder` of a stored history")
	flags.StringVar(&r.at, "at", "", "with a history, use the latest tick at or before this `time`")
	flags.DurationVar(&r.ahead, "ahead", 0, "with a history, use the speeds that are forecast for this `duration` after the tick, from 5m to 60m")
	flags.StringArrayVar(&r.from, "from", nil, "the `place` to start at: a node id, or lon,lat")
	flags.StringArrayVar(&r.to, "to", nil, "the `place` to end at: a node id, or lon,lat")
	flags.StringArrayVar(&r.avoid, "avoid", nil, "close the segment with this `id`, which is one direction of a road; may be repeated")
	flags.StringVar(&r.method, "method", string(route.Exact), "the `method`: exact or granular, which both find the quickest route, or the approximate macro")
	flags.Float64Var(&r.radius, "radius", answer.DefaultRadius, "the most `metres` from lon,lat to a road; 0 for no limit")
	flags.StringVar(&r.format, "format", r.formats[0], "the `format`: "+strings.Join(r.formats, ", "))
	flags.Var(&r.units, "units", query.UnitsUsage)
	return r
}

// checkRequest checks the flags that do not say where the roads come from.
func (r *routingFlags) checkRequest() error {
	switch _, err := route.ParseMethod(r.method); {
	case err != nil:
		return usagef("--method: %w", err)
	case !slices.Contains(r.formats, r.format):
		return usagef("--format: %q is not one of %s", r.format, strings.Join(r.formats, ", "))
	case r.radius < 0 || math.IsNaN(r.radius):
		return usagef("--radius: %g is not a distance", r.radius)
	case len(r.from) == 0 || len(r.to) == 0:
		return usagef("give --from and --to, each a node id or lon,lat")
	case r.ahead < 0:
		return usagef("--ahead: %v is in the past; use --at for an earlier tick", r.ahead)
	}
	return nil
}

func (r *routingFlags) check() error {
	switch err := r.checkRequest(); {
	case err != nil:
		return err
	case r.data == "" && r.network.path == "":
		return usagef("give --network for free flow, or --data for a tick of a history")
	case r.data == "" && r.at != "":
		return usagef("--at needs --data, since a network alone has no ticks")
	case r.data == "" && r.ahead > 0:
		return usagef("--ahead needs --data, since a forecast is made from a history")
	}
	return nil
}

// run makes the view that the flags ask for, finds their places, and calls reply.
func (r *routingFlags) run(cmd *cobra.Command, reply func(v *route.View, from, to []answer.Place) error) error {
	if err := r.check(); err != nil {
		return err
	}
	return asFlagError(untilCancelled(cmd.Context(), func() error {
		v, err := r.view(cmd.Context())
		if err != nil {
			return err
		}
		from, err := answer.Locate(v, "from", r.from, r.radius)
		if err != nil {
			return err
		}
		to, err := answer.Locate(v, "to", r.to, r.radius)
		if err != nil {
			return err
		}
		return reply(v, from, to)
	}))
}

func (r *routingFlags) view(ctx context.Context) (*route.View, error) {
	var net *road.Network
	var c route.Conditions
	var err error
	if r.data == "" {
		net, err = r.network.read(newLogger())
	} else {
		net, c, err = readTick(ctx, r.data, r.at, r.ahead, r.network)
	}
	if err != nil {
		return nil, err
	}
	if c.Avoid, err = answer.Avoid(net, r.avoid); err != nil {
		return nil, err
	}
	return route.New(net).At(c, route.Method(r.method))
}

// readTick returns the network and the conditions of one tick, or those forecast from it if
// ahead is not zero. If the flags name a network, it must equal that network, or the history's latest.
func readTick(ctx context.Context, dir, at string, ahead time.Duration, flags *networkFlags) (net *road.Network, c route.Conditions, err error) {
	h, err := store.OpenReadOnly(dir)
	if err != nil {
		return nil, c, err
	}
	defer func() { err = errors.Join(err, h.Close()) }()
	moment, err := query.Moment(h, at)
	if err == nil {
		c, err = query.ConditionsAt(ctx, h, func() *forecaster.Forecaster { return forecaster.New(h) }, moment, ahead)
	}
	net = h.RoadsAt(c.Time).Network()
	isStored := func(given *road.Network) bool {
		return netdiff.Compare(net, given).Same() || h.CheckNetwork(given) == nil
	}
	if err := flags.recall(h); err != nil {
		return nil, c, err
	}
	given, readErr := flags.readStored(isStored, newLogger())
	if readErr != nil {
		return nil, c, readErr
	}
	if given != nil && !isStored(given) {
		return nil, c, h.CheckNetwork(given)
	}
	return net, c, err
}

// logAbout logs an answer's time and notes if the format is CSV, which cannot hold them.
func (r *routingFlags) logAbout(a answer.About) {
	if output.Format(r.format) != output.CSV {
		return
	}
	log := newLogger()
	if a.Time != nil && a.Forecast == nil {
		log.Info().Msg("times are those of the tick at " + output.Time(*a.Time))
	}
	for _, note := range a.Notes {
		log.Warn().Msg(note)
	}
}
