package sites

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

// Approach is one way into a site, as far as its name describes it.
type Approach struct {
	Road, Cross string  // as Fold writes them; Cross is a road that meets Road at the site
	Directed    bool    // Side is known
	Side        float64 // from which traffic comes, in degrees clockwise from north
}

const compass = `(NORTH(?:[ -]?(?:EAST|WEST))?|SOUTH(?:[ -]?(?:EAST|WEST))?|EAST|WEST|[NS][EW]?|[EW])`

var (
	sideOfRoadName = regexp.MustCompile(`^(?:(.+?) )??` + compass + ` OF (.+)$`)
	headingName    = regexp.MustCompile(`^(?:(.+?) )??` + compass + `(?:[ -]?BOUND| ?BD|/?B)$`)
	sideName       = regexp.MustCompile(`^` + compass + `(?: APPROACH| LEG| ARM)?$`)

	initials = strings.NewReplacer("NORTH", "N", "SOUTH", "S", "EAST", "E", "WEST", "W", " ", "", "-", "")
	points   = []string{"N", "NE", "E", "SE", "S", "SW", "W", "NW"}
)

// ParseApproach reads names such as "HIGH_ST NE of PARK_RD", "High St southbound"
// and "north". Any other name has no direction.
func ParseApproach(name string) Approach {
	name = Fold(name)
	if m := sideOfRoadName.FindStringSubmatch(name); m != nil {
		return Approach{m[1], m[3], true, bearingOf(m[2])}
	}
	if m := headingName.FindStringSubmatch(name); m != nil {
		return Approach{m[1], "", true, math.Mod(bearingOf(m[2])+180, 360)}
	}
	if m := sideName.FindStringSubmatch(name); m != nil {
		return Approach{"", "", true, bearingOf(m[1])}
	}
	return Approach{Road: name}
}

func bearingOf(point string) float64 {
	return 45 * float64(slices.Index(points, initials.Replace(point)))
}
