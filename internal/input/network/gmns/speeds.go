package gmns

import (
	"slices"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/road"
)

// maxTypicalMPH is the highest speed limit in the United States. If most links are faster,
// their speeds are not in mph.
const maxTypicalMPH = 85

// resolveSpeeds gives a unit to speeds that config.csv gives none. The specification says
// that they are usually in the unit of length per hour.
func resolveSpeeds(net *road.Network, lengths carto.Unit, o carto.Options) {
	known := slices.DeleteFunc(slices.Clone(net.FreeSpeeds), func(speed float64) bool { return speed == 0 })
	if len(known) == 0 || lengths != carto.Mile && lengths != carto.Foot {
		return
	}
	slices.Sort(known)
	const remedy = "a speed column in config.csv, with kph or mph, overrules this"
	if typical := known[len(known)/2]; typical > maxTypicalMPH {
		o.Warnf("lengths are in %v, but a typical free_speed of %v is too high for mph, so it is taken as km/h; %s", lengths, typical, remedy)
		return
	}
	o.Warnf("lengths are in %v, so free_speed is taken as mph; %s", lengths, remedy)
	for s := range net.FreeSpeeds {
		net.FreeSpeeds[s] *= carto.ParseSpeedUnit("mph")
	}
}
