package carto

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/road"
)

// Units are what a file says of its units.
type Units struct {
	Stated Unit // of its lengths
	Plane  Unit // of projected coordinates, if known
	Short  Unit // the one that it uses for short distances, if known
}

// witnesses is how many segments it takes to overrule a file's stated unit.
const witnesses = 5

// SettleLengths turns a new network's lengths, which are as the file gave them,
// into metres, and measures on the map those that the file left out.
func SettleLengths(net *road.Network, u Units, o Options) {
	drawn, ratios := make([]float64, net.NumSegments()), []float64(nil)
	var line orb.LineString
	for s, length := range net.Lengths {
		line = net.AppendLine(line[:0], road.Segment(s))
		if net.Space == road.Degrees {
			drawn[s] = geo.LengthHaversine(line)
		} else {
			drawn[s] = planar.Length(line)
		}
		if length > 0 && drawn[s] > 0 {
			ratios = append(ratios, length/drawn[s])
		}
	}
	if net.Space == road.Degrees {
		u.Plane = Metre
	}
	unit, ratio := cmp.Or(o.LengthUnit, u.Stated), median(ratios)
	free := o.LengthUnit == 0 && len(ratios) >= witnesses
	typical := median(slices.DeleteFunc(slices.Clone(net.Lengths), func(x float64) bool { return x == 0 }))
	switch {
	case u.Plane > 0 && ratio > 0:
		unit = againstMap(unit, ratio/float64(u.Plane), free, o)
	case free && fits(ratio) && unit >= Kilometre && typical*float64(unit) > 20e3:
		short := cmp.Or(u.Short, map[Unit]Unit{Mile: Foot, Kilometre: Metre}[unit])
		o.Warnf("lengths are declared in %v, which makes the typical link %.0f km long, but they match the coordinates, "+
			"so they are taken as %v; --length-unit overrules this", unit, typical*float64(unit/Kilometre), short)
		unit = short
	case typical*float64(unit) > 100e3:
		o.Warnf("in %v the typical link is %.0f km long; if that is wrong, give --length-unit", unit, typical*float64(unit/Kilometre))
	}
	if u.Plane == 0 && len(ratios) >= witnesses && fits(ratio) {
		u.Plane = unit
	} else if u.Plane == 0 && len(ratios) == 0 {
		u.Plane = o.LengthUnit
	}
	for s, length := range net.Lengths {
		net.Lengths[s] = length * float64(unit)
		if length == 0 && u.Plane > 0 {
			// Whole centimetres are the same on every machine, whatever its last bit of a cosine.
			net.Lengths[s] = math.Round(drawn[s]*float64(u.Plane)*100) / 100
		}
		if math.IsInf(net.Lengths[s], 0) || math.IsNaN(net.Lengths[s]) {
			o.Warnf("segment %.60q is too long to measure, so its length is not known", net.SegmentIDs[s])
			net.Lengths[s] = 0
		}
	}
}

// fits reports whether a road can be this many times as long as it is drawn.
func fits(detour float64) bool { return detour > 0.85 && detour < 1.35 }

// againstMap returns the unit of lengths that number perMetre for each metre
// drawn. That is the given unit, unless it is free to choose a better one.
func againstMap(unit Unit, perMetre float64, free bool, o Options) Unit {
	detour := perMetre * float64(unit)
	for _, other := range []Unit{Metre, Foot, Kilometre, Mile} {
		if free && other != unit && fits(perMetre*float64(other)) {
			o.Warnf("in %v the lengths would be %.3g times those on the map, so they are taken as %v; --length-unit overrules this",
				unit, detour, other)
			return other
		}
	}
	if detour < 0.7 || detour > 2 {
		o.Warnf("in %v the lengths are %.3g times those on the map; if that is wrong, give --length-unit", unit, detour)
	}
	return unit
}
