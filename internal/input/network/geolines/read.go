package geolines

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/road"
)

// Options say how to read lines.
type Options struct {
	carto.Options
	Columns sites.Columns // by the Roles
	Log     sites.Log
	// Chose, if set, is told of each of the Columns that was chosen by looking at Log.
	Chose func(role, name string)
}

type reader struct {
	options Options
	roles
	shapes shapes
	drafts []draft

	fromTable, inLog bool
	hasEnds          bool // the table has columns for a start and an end
	hasOneWay        bool // some feature has a oneway property
	statedIDs        bool // some feature has a property with a usual name for an id

	unit               carto.Unit
	unitNamed          bool
	speeds, bareSpeeds int // lines with a free speed, and those of them with no unit

	other, bridged, invalid, numbered carto.Tally
}

func newReader(o Options) *reader {
	if o.FirstRules {
		o.Columns, o.Log = nil, sites.Log{}
	}
	if o.Chose == nil {
		o.Chose = func(string, string) {}
	}
	return &reader{options: o, roles: newRoles(o.Columns)}
}

// Read makes a segment of each line of a GeoJSON file, or two of one that is two-way.
func Read(f source.File, o Options) (*road.Network, error) {
	r := newReader(o)
	for role, name := range r.given {
		r.given[role] = fold(name)
	}
	crs, err := eachFeature(f, r.take)
	if err != nil {
		return nil, err
	} else if err := r.checkProperties(o.Columns); err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	return r.finish(f.Name, crs)
}

func (r *reader) take(n int, ft feature) error {
	p := propertiesOf(ft)
	r.noteProperties(ft)
	if !r.options.FirstRules {
		p.addCutNames(ft)
	}
	line, bridged, err := ft.line()
	if err != nil {
		return err
	}
	count := len(r.drafts)
	err = r.add(n, p, text(ft.ID), line, ft.Geometry.Type == "")
	if bridged && len(r.drafts) > count {
		r.bridged.Add(r.drafts[count].ID)
	}
	return err
}

// add makes a draft of the nth line. One with no shape counts if that may be so and it names its nodes.
func (r *reader) add(n int, written properties, featureID string, line orb.LineString, mayLackShape bool) (err error) {
	p, d := r.apply(written), draft{number: n}
	if len(r.options.Log.IDs) > 0 {
		d.properties = written
	}
	d.ID, d.Bends = cmp.Or(p.get(idKeys), featureID, p.get(rowKeys)), line
	switch {
	case r.byNumber:
		d.ID = strconv.Itoa(n)
	case r.given["id"] != "":
		d.ID = cmp.Or(p.get(idKeys), numberMark+strconv.Itoa(n))
	case d.ID == "":
		d.ID = strconv.Itoa(n)
		r.numbered.Add(d.ID)
	}
	d.from, d.to = p.ends()
	if line == nil && (d.from == "" || !mayLackShape) {
		r.other.Add(d.ID)
		return nil
	}
	r.statedIDs = r.statedIDs || p.get(idKeys) != ""
	d.Name, d.FreeSpeed, d.seconds = p.get(nameKeys), p.speed(&r.invalid), nonNegative(p.get(timeKeys), &r.invalid)
	d.Lanes = uint8(min(math.Round(nonNegative(p.get(laneKeys), &r.invalid)), math.MaxUint8))
	if key, value := p.first(speedKeys); d.FreeSpeed > 0 {
		r.speeds++
		if strings.Trim(value, "0123456789.") == "" && !strings.HasSuffix(key, "mph") {
			r.bareSpeeds++
		}
	}
	if key, value := p.first(lengthKeys); key != "" {
		named := carto.ParseUnit(strings.TrimPrefix(key, "length"))
		unit := cmp.Or(named, carto.Metre)
		r.unit, r.unitNamed = cmp.Or(r.unit, unit), r.unitNamed || named != 0
		d.Length = nonNegative(value, &r.invalid) * float64(unit/r.unit)
	}
	d.direction, err = p.direction()
	r.drafts, r.hasOneWay = append(r.drafts, d), r.hasOneWay || p["oneway"] != ""
	return err
}

// finish makes the network of the drafts. The name is for errors.
func (r *reader) finish(name, crs string) (*road.Network, error) {
	o := r.options.Options
	r.other.Warn(o, "features left out, as they are not lines")
	r.bridged.Warn(o, "lines whose parts do not meet, and were joined across the gaps")
	r.invalid.Warn(o, "lengths, speeds, times and lanes taken as unknown, as they are not amounts")
	r.shapes.latitudeFirst.Warn(o, "lists of points taken as latitude, then longitude")
	r.shapes.cut.Warn(o, "lists of points that end early, at a point that is broken or far from the rest")
	if err := r.chooseIDs(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if !o.FirstRules {
		r.dropRepeats()
		r.markTwins()
	}
	if r.fromTable {
		degrees := !slices.ContainsFunc(r.drafts, func(d draft) bool { return slices.ContainsFunc(d.Bends, sites.OffGlobe) })
		r.findUnits(degrees)
		if degrees {
			r.closeGaps()
		}
	}
	net, seconds, err := r.build(o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	carto.ResolveSpace(net, crs, o)
	carto.ResolveLengths(net, carto.Units{Stated: cmp.Or(r.unit, carto.Metre), Plane: carto.PlaneUnit(crs)}, o)
	for s, t := range seconds {
		if speed := 3.6 * net.Lengths[s] / t; speed > 0 && !math.IsInf(speed, 0) {
			net.FreeSpeeds[s] = speed
		}
	}
	return net, nil
}
