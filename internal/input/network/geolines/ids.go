package geolines

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/table"
)

// chooseIDs takes the ids of the lines from the property that has those of the log, if that
// is not the one with a usual name. It always tells of ids that the file does not state.
func (r *reader) chooseIDs() error {
	o := r.options
	var best []int
	var present, nodes []string
	for _, d := range r.drafts {
		present, nodes = append(present, d.ID), append(nodes, d.from, d.to)
	}
	names, columns := r.candidates()
	var count int
	if r.statedIDs {
		best, count = o.Log.FindIDs(names, columns, present)
	} else {
		best, count = o.Log.FindIDs(names, columns, nil)
	}
	named := len(best) == 1 && table.LettersAndDigits(names[best[0]]) == table.LettersAndDigits(o.Log.IDColumn)
	switch {
	case len(best) == 0, !named && count < max(o.Log.Count(present), o.Log.Count(nodes)):
		r.numbered.Warn(o.Options, "lines numbered by their place in the file, as no property is recognised as their id; "+
			"a log's ids are taken to be those numbers (--network-columns id=NAME names a property, and id=# confirms the numbers)")
	case len(best) > 1:
		return fmt.Errorf("both %s and %s have the log's ids, such as %s. The properties are:%s\nname the id, as in: --network-columns %s",
			table.Quote(names[best[0]]), table.Quote(names[best[1]]), table.QuoteSome(o.Log.IDs), r.listProperties(), sites.Argument("id="+names[best[0]]))
	case !slices.Equal(columns[best[0]], present):
		o.Warnf("the segments are named by %s, which has %d of the log's %d ids; --network-columns id=NAME picks another",
			table.Quote(names[best[0]]), count, len(o.Log.IDs))
		o.Chose("id", names[best[0]])
		r.given["id"] = names[best[0]]
		for i, id := range columns[best[0]] {
			r.drafts[i].ID = cmp.Or(id, numberMark+strconv.Itoa(r.drafts[i].number))
		}
	}
	return nil
}

// candidates returns the properties that could be ids, as they have no other role, with their values.
func (r *reader) candidates() (names []string, columns [][]string) {
	if len(r.options.Log.IDs) == 0 || r.byNumber || r.given["id"] != "" {
		return nil, nil
	}
	taken := slices.Concat(laneKeys, speedKeys, lengthKeys, timeKeys, slices.Collect(maps.Values(r.given)))
	for _, ends := range slices.Concat(endKeys, tableEnds) {
		taken = append(taken, ends[:]...)
	}
	for _, key := range slices.Sorted(maps.Keys(r.known)) {
		if !slices.Contains(taken, key) {
			values := make([]string, len(r.drafts))
			for i, d := range r.drafts {
				values[i] = d.properties[key]
			}
			names, columns = append(names, r.known[key].name), append(columns, values)
		}
	}
	return names, columns
}

// dropRepeats keeps the first line of each id, as a file with readings has a line once for
// each time. In GeoJSON that uses a usual name for its ids, a repeat must have the same shape.
func (r *reader) dropRepeats() {
	var differing carto.Tally
	first, kept := map[string]int{}, r.drafts[:0]
	for _, d := range r.drafts {
		at, repeated := first[d.ID]
		switch {
		case !repeated:
			first[d.ID], kept = len(kept), append(kept, d)
		case d.Bends.Equal(kept[at].Bends) && d.from == kept[at].from && d.to == kept[at].to:
		case r.fromTable || r.given["id"] != "":
			differing.Add(d.ID)
		default:
			kept = append(kept, d) // building the network reports it
		}
	}
	r.drafts = kept
	differing.Warn(r.options.Options, "lines left out, as an earlier line of another shape has the same id")
}
