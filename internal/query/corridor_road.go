package query

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/tailback/tailback/internal/analysis/corridor"
	"github.com/tailback/tailback/internal/analysis/naming"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/road"
)

// maxSuggested is how many roads or pieces a message names.
const maxSuggested = 5

func (c *pathChoice) setDirection(text string) error {
	given := strings.ToLower(strings.TrimSpace(text))
	for _, word := range []string{"north", "east", "south", "west"} {
		if slices.Contains([]string{word, word + "bound", word[:1], word[:1] + "b"}, given) {
			c.direction = word + "bound"
			return nil
		}
	}
	return fmt.Errorf("%q is not north, east, south or west", text)
}

// pathOfRoad returns the chosen piece of a road, by default the longest, and notes the others.
func (c *pathChoice) pathOfRoad(net *road.Network, g *road.Graph, a *answer) ([]road.Segment, error) {
	segments := segmentsNamed(net, c.road)
	// An answer's own name for a road, such as "High Street northbound", is accepted too.
	if cut := strings.LastIndex(c.road, " "); segments == nil && c.direction == "" && cut > 0 && c.setDirection(c.road[cut:]) == nil {
		segments = segmentsNamed(net, c.road[:cut])
	}
	if segments == nil {
		return nil, param.Errorf("road", "network %s has no road %q%s", a.Network, c.road, someRoads(net, c.road))
	} else if undirected(net, g, segments) {
		return nil, param.Errorf("road", undirectedCorridor)
	}
	all := corridor.Pieces(net, g, segments)
	pieces := slices.DeleteFunc(slices.Clone(all), func(p corridor.Piece) bool { return c.direction != "" && p.Direction != c.direction })
	if len(pieces) == 0 {
		return nil, param.Errorf("direction", "no piece of %q is known to run %s; it has %s", c.road, c.direction, listPieces(net, all, -1, a.units))
	} else if c.piece > len(pieces) {
		return nil, param.Errorf("piece", "can be at most %d; the road has %s", len(pieces), listPieces(net, pieces, -1, a.units))
	}
	chosen := max(c.piece, 1) - 1
	if len(pieces) > 1 && c.piece == 0 {
		how := "--piece"
		if slices.ContainsFunc(pieces, func(p corridor.Piece) bool { return p.Direction != pieces[0].Direction }) {
			how = "--direction or --piece"
		}
		a.addNote("This is the longest of %d pieces of %q; choose another with %s: %s.", len(pieces), c.road, how, listPieces(net, pieces, chosen, a.units))
	}
	return pieces[chosen].Path, nil
}

// listPieces describes the longest pieces for a message, except one.
func listPieces(net *road.Network, pieces []corridor.Piece, except int, units output.Units) string {
	var texts []string
	for i, p := range pieces[:min(len(pieces), maxSuggested)] {
		size := counted(len(p.Path), "segment")
		if p.Metres > 0 {
			size = distanceText(p.Metres, units)
		}
		if i != except {
			texts = append(texts, fmt.Sprintf("piece %d (%s from segment %q)", i+1, strings.TrimSpace(size+" "+p.Direction), net.SegmentIDs[p.Path[0]]))
		}
	}
	if len(pieces) > maxSuggested {
		texts = append(texts, fmt.Sprintf("%d shorter", len(pieces)-maxSuggested))
	}
	return output.List(texts, "and")
}

func distanceText(metres float64, units output.Units) string {
	amount, unit := units.Convert(metres/1000, "km")
	if amount < 1 {
		return fmt.Sprintf("%.2f %s", amount, unit)
	}
	return fmt.Sprintf("%.1f %s", amount, unit)
}

// segmentsNamed returns the segments of the closest kind of match that there is: the very
// name, the name in other letter case or punctuation, or the name without its direction.
func segmentsNamed(net *road.Network, name string) (found []road.Segment) {
	plain := plainName(name)
	for _, matches := range []func(string) bool{
		func(other string) bool { return other == name },
		func(other string) bool { return plainName(other) == plain },
		func(other string) bool { return plainName(naming.Unsigned(other)) == plain },
	} {
		verdicts := map[string]bool{"": false}
		for s, other := range net.Names {
			if _, known := verdicts[other]; !known {
				verdicts[other] = matches(other)
			}
			if verdicts[other] {
				found = append(found, road.Segment(s))
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// plainName keeps only the letters and digits, in lower case.
func plainName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// someRoads returns the end of a message: the names that are like the one wanted, or else those
// of the roads with most segments.
func someRoads(net *road.Network, wanted string) string {
	sizes, likeness := map[string]int{}, map[string]float64{}
	for _, name := range net.Names {
		sizes[name]++
	}
	delete(sizes, "")
	if len(sizes) == 0 {
		return "; its segments have no names, so use --segments or --via"
	}
	best := 0.0
	for name := range sizes {
		likeness[name] = sharedPairs(plainName(wanted), plainName(name))
		best = max(best, likeness[name])
	}
	// The limits are judgements: one wrong letter in five passes, unless another name is much closer.
	near := slices.DeleteFunc(slices.Collect(maps.Keys(sizes)), func(name string) bool { return likeness[name] < max(0.5, best-0.15) })
	form, last, names := "; did you mean %s?", "or", near
	if len(near) == 0 {
		form, last, names, likeness = "; among its roads are %s", "and", slices.Collect(maps.Keys(sizes)), nil
	}
	slices.SortFunc(names, func(x, y string) int {
		return cmp.Or(cmp.Compare(likeness[y], likeness[x]), cmp.Compare(sizes[y], sizes[x]), cmp.Compare(x, y))
	})
	return fmt.Sprintf(form, output.List(quoted(names[:min(len(names), maxSuggested)]), last))
}

// sharedPairs returns the share of the pairs of neighbouring letters in wanted that name has too.
func sharedPairs(wanted, name string) float64 {
	letters, shared := []rune(wanted), 0.0
	for i := 1; i < len(letters); i++ {
		if strings.Contains(name, string(letters[i-1:i+1])) {
			shared++
		}
	}
	return shared / float64(max(len(letters)-1, 1))
}
