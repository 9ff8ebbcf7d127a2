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

// minSegmentsToOverrule is how many segments need both a stated and a drawn length
// before the file's unit may be overruled. It is a judgement: with fewer, one or two
// badly drawn links could decide; with many more, small networks would go unchecked.
const minSegmentsToOverrule = 5

// shortestTypicalLink, in metres, is a judgement: shorter than any street between two
// junctions, and a larger number than most links would be in kilometres or miles.
const shortestTypicalLink = 20

// ResolveLengths turns a new network's lengths, which are as the file gave them,
// into metres, and measures on the map those that the file left out. It returns the unit
// that it took them to have.
func ResolveLengths(net *road.Network, u Units, o Options) Unit {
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
	mayOverrule := o.LengthUnit == 0 && len(ratios) >= minSegmentsToOverrule
	typical := median(slices.DeleteFunc(slices.Clone(net.Lengths), func(x float64) bool { return x == 0 }))
	switch {
	case u.Plane > 0 && ratio > 0:
		unit = unitFromMap(unit, ratio/float64(u.Plane), mayOverrule, o)
	case mayOverrule && isPlausibleDetour(ratio) && unit >= Kilometre && typical*float64(unit) > 20e3:
		short := cmp.Or(u.Short, map[Unit]Unit{Mile: Foot, Kilometre: Metre}[unit])
		o.Warnf("lengths are declared in %v, which makes the typical link %.0f km long, but they match the coordinates, "+
			"so they are taken as %v; --length-unit overrules this", unit, typical*float64(unit/Kilometre), short)
		unit = short
	case typical*float64(unit) > 100e3:
		o.Warnf("in %v the typical link is %.0f km long; if that is wrong, give --length-unit", unit, typical*float64(unit/Kilometre))
	case o.LengthUnit == 0 && typical > 0 && typical*float64(unit) < shortestTypicalLink:
		o.Warnf("in %v the typical link is only %.3g m long; if the lengths are kilometres or miles, give --length-unit", unit, typical*float64(unit))
	}
	if u.Plane == 0 && len(ratios) >= minSegmentsToOverrule && isPlausibleDetour(ratio) {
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
	return unit
}

// isPlausibleDetour reports whether a road can be this many times as long as it is
// drawn. The range is a judgement. It allows for straight lines drawn between the ends
// of curved roads, but is narrow enough that miles and kilometres (1.61 to 1) cannot
// both fit.
func isPlausibleDetour(detour float64) bool { return detour > 0.85 && detour < 1.35 }

// UnitThatFits returns the unit of some lengths, given how many of them there are to each
// metre drawn. It returns 0 if none fits. It sorts its argument.
func UnitThatFits(perMetre []float64) Unit {
	typical := median(perMetre)
	for _, unit := range []Unit{Metre, Foot, Kilometre, Mile} {
		if isPlausibleDetour(typical * float64(unit)) {
			return unit
		}
	}
	return 0
}

// unitFromMap returns the unit of a file's lengths, given that it states perMetre of
// them for each metre drawn. It keeps the stated unit, unless it may overrule that and
// another unit fits the map.
func unitFromMap(unit Unit, perMetre float64, mayOverrule bool, o Options) Unit {
	detour := perMetre * float64(unit)
	if other := UnitThatFits([]float64{perMetre}); mayOverrule && other != 0 && other != unit {
		o.Warnf("in %v the lengths would be %.3g times those on the map, so they are taken as %v; --length-unit overrules this",
			unit, detour, other)
		return other
	}
	if detour < 0.7 || detour > 2 {
		o.Warnf("in %v the lengths are %.3g times those on the map; if that is wrong, give --length-unit", unit, detour)
	}
	return unit
}
