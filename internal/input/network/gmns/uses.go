package gmns

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/table"
)

// The specification lets each network name its own uses. These are the usual names, in
// lower case and without separators.
var (
	carUses   = strings.Fields("all auto car drive motor motorvehicle vehicle sov hov hov2 hov3 truck taxi")
	otherUses = strings.Fields("none walk ped pedestrian foot bike bicycle cycle bus transit rail railway lightrail tram subway ferry " +
		"aeroway parking shoulder")
	closedFacilities = strings.Fields("sidewalk crosswalk footway footpath pedestrian steps path bikeway bikepath cycleway cycletrack " +
		"sharedusepath busway rail railway aeroway")
)

// allowsCars reads allowed_uses or, if that is blank, the kind of facility. A use that is
// not known may be a group that includes cars, so it leaves the link open.
func (r *reader) allowsCars(row table.Row, c linkColumns) bool {
	uses := strings.FieldsFunc(row.Cell(c.uses), func(r rune) bool { return strings.ContainsRune(",;|/", r) })
	if len(uses) == 0 {
		return !slices.Contains(closedFacilities, table.LettersAndDigits(cmp.Or(row.Cell(c.facility), row.Cell(c.linkType))))
	}
	unknown := ""
	for _, use := range uses {
		if slices.Contains(otherUses, table.LettersAndDigits(use)) {
			continue
		}
		for _, word := range strings.Fields(use) {
			if name := table.LettersAndDigits(word); slices.Contains(carUses, name) {
				return true
			} else if !slices.Contains(otherUses, name) {
				unknown = word
			}
		}
	}
	if unknown != "" {
		r.unknownUses.Add(unknown)
	}
	return unknown != ""
}
