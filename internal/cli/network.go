package cli

import (
	"github.com/rs/zerolog"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/network"
	"github.com/tailback/tailback/internal/input/remembered"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/replay"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// networkFlags say where the road network is and how to read it.
type networkFlags struct {
	path       string
	lengthUnit string
	sites      pflag.Value
	update     bool

	columns, siteColumns columnsFlag

	log       sites.Log       // zero until a log has been read
	sensorIDs func() []string // nil until a log has been read
	// freeSpeedsFrom, if set, is a stored network whose free speeds came from a log. It
	// supplies those that the files lack.
	freeSpeedsFrom *road.Network
	firstRules     bool // see network.Options
}

func addNetworkFlags(flags *pflag.FlagSet) *networkFlags {
	n := &networkFlags{}
	flags.StringVar(&n.path, "network", "",
		"the `path` of the road network: a table of links or stations, GMNS, GeoJSON, a shapefile, a GeoPackage, OSM, SUMO, DIMACS, or a sensor adjacency matrix or list")
	lengthUnitFlag(flags, &n.lengthUnit)
	n.columns, n.sites, n.siteColumns = networkColumnsFlag(flags), sitesFlag(flags), siteColumnsFlag(flags)
	return n
}

// addUpdateFlag is for the commands that add to a history.
func (n *networkFlags) addUpdateFlag(flags *pflag.FlagSet) {
	flags.BoolVar(&n.update, "update-network", false, "if --network differs from the history's, carry on under it from the next tick")
}

func (n *networkFlags) checkUpdate() error {
	if n.update && n.path == "" {
		return usagef("--update-network needs --network: the network to carry on under")
	}
	return nil
}

// recall makes read use the columns that a history, which may be nil, remembers, and keep
// the free speeds that it took from a log.
func (n *networkFlags) recall(h *store.History) error {
	n.freeSpeedsFrom = nil
	if h == nil {
		return nil
	}
	inputs, err := remembered.Of(h)
	n.columns.earlier, n.siteColumns.earlier = inputs.NetworkColumns, inputs.SiteColumns
	// A first run may have been killed before it stored a tick, and with it the inputs.
	if _, _, hasTicks := h.Span(); inputs.FreeSpeedsFromLog || !hasTicks && !n.update {
		n.freeSpeedsFrom = h.Network()
	}
	return err
}

// remember notes in in the columns with which the network was read.
func (n *networkFlags) remember(in *remembered.Inputs) {
	n.columns.remember(&in.NetworkColumns)
	if len(n.siteColumns.used) > 0 && n.sites.String() == "" {
		n.siteColumns.remember(&in.SiteColumns)
	}
}

// see tells of the log that the network goes with.
func (n *networkFlags) see(log *logs.Log) {
	if n.path != "" {
		n.sensorIDs, n.log = log.SensorIDs, describeLog(log, n.path)
	}
}

func (n *networkFlags) options(log zerolog.Logger) network.Options {
	o := network.Options{
		LengthUnit: n.lengthUnit, Sites: n.sites.String(), SensorIDs: n.sensorIDs, FirstRules: n.firstRules,
		Log: n.log, Chose: n.columns.chose, ChoseSite: n.siteColumns.chose, Notice: func(message string) { log.Warn().Msg(message) },
	}
	o.Columns, _ = n.columns.columns() // read reports any error
	o.SiteColumns, _ = n.siteColumns.columns()
	return o
}

// read returns the network, or nil if none was given.
func (n *networkFlags) read(log zerolog.Logger) (*road.Network, error) {
	if n.path == "" && n.columns.given() {
		return nil, usagef("--network-columns goes with --network")
	} else if n.path == "" {
		return nil, nil
	}
	var net *road.Network
	o := n.options(log)
	err := n.siteColumns.try(log, func(siteColumns sites.Columns) error {
		return n.columns.try(log, func(columns sites.Columns) (err error) {
			o.Columns, o.SiteColumns = columns, siteColumns
			net, err = network.Read(n.path, o)
			return err
		})
	})
	if err == nil && n.freeSpeedsFrom != nil {
		replay.KeepFreeSpeeds(net, n.freeSpeedsFrom)
	}
	return net, err
}

// preview returns the network as it is read with no log, or nil. It leaves notices and
// errors to the read that follows the log.
func (n *networkFlags) preview() *road.Network {
	quiet := *n
	net, _ := quiet.read(zerolog.Nop())
	return net
}

// readStored is read for a history, which has the networks that isStored accepts. If the
// files give one of those only under the first release's rules, it returns that one.
func (n *networkFlags) readStored(isStored func(*road.Network) bool, log zerolog.Logger) (*road.Network, error) {
	net, err := n.read(log)
	if n.path == "" || n.update || err == nil && isStored(net) {
		return net, err
	}
	first := *n
	first.firstRules = true
	if old, oldErr := first.read(zerolog.Nop()); oldErr == nil && isStored(old) {
		log.Warn().AnErr("now", err).Msgf("the history has %s as an earlier version of Tailback read it, and this version reads it differently; "+
			"carrying on with the stored network. To change to the new one, give replay or serve --update-network", n.path)
		n.columns.used, n.siteColumns.used = nil, nil
		return old, nil
	}
	return net, err
}

// setOn reads the network, if one was given, and sets it as the target's.
func (n *networkFlags) setOn(target *recorder.Target, log zerolog.Logger) error {
	var net *road.Network
	var err error
	if target.History == nil {
		net, err = n.read(log)
	} else {
		net, err = n.readStored(target.Has, log)
	}
	if err != nil {
		return err
	}
	return target.SetNetwork(net)
}

// aroundLog says when to read the network. It returns these flags as before or as
// after, and flags that name no network as the other. A network is read before the
// log, so that its errors show at once, unless the log may show what its ids are.
func (n *networkFlags) aroundLog() (before, after *networkFlags) {
	if n.path != "" && network.NeedsLog(n.path, n.options(zerolog.Nop())) {
		return &networkFlags{}, n
	}
	return n, &networkFlags{}
}

func lengthUnitFlag(flags *pflag.FlagSet, unit *string) {
	flags.StringVar(unit, "length-unit", "", "the `unit` of the network's lengths, whatever its files say: m, km, ft or mi")
}
