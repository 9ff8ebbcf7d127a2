package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tailback/tailback/internal/input/table"
)

// Columns gives the name of the column that plays each role.
type Columns map[string]string

// Roles are the parts that a column can play.
var Roles = append([]string{"time", "end", "date", "year", "month", "hour", "minute", "segment", "site", "detector", "approach", "latitude", "longitude", "value"},
	MeasureRoles...)

// MeasureRoles are the Roles that are named after what their columns hold.
var MeasureRoles = []string{"speed", "travel-time", "volume", "occupancy", "density", "saturation", string(FreeSpeed)}

// ParseColumns reads pairs such as time=Stamp. A time may be several columns, as in
// time=Date+Hour or time=Year+Month+Day+Hour+Minute.
func ParseColumns(pairs []string) (Columns, error) {
	c := Columns{}
	for _, pair := range pairs {
		role, name, _ := strings.Cut(pair, "=")
		name = strings.TrimSpace(name)
		known := slices.IndexFunc(Roles, func(r string) bool { return table.LettersAndDigits(r) == table.LettersAndDigits(role) })
		if known < 0 || name == "" {
			return nil, fmt.Errorf("%q is not ROLE=COLUMN; the roles are %s", pair, strings.Join(Roles, ", "))
		}
		role = Roles[known]
		if c[role] != "" {
			return nil, fmt.Errorf("%s is given twice; for a date and an hour in two columns, write time=DATE+HOUR", role)
		}
		c[role] = name
	}
	return c, nil
}

func (c Columns) String() string {
	var pairs []string
	for _, role := range Roles {
		if name, ok := c[role]; ok {
			pairs = append(pairs, role+"="+name)
		}
	}
	return strings.Join(pairs, ",")
}

// usualNames are the column names that each role is recognised by, the likeliest
// first, as table.LettersAndDigits writes them.
var usualNames = map[string][]string{
	"time": strings.Fields(`time timestamp datetime intervalstart starttime periodstart startdatetime timestamputc timeutc datetimeutc
		localtime recorded recordedat measurementtstamp measurementtime observationtime observedat tstamp ts start begin zeit zeitstempel`),
	"end":       strings.Fields("endtime intervalend periodend enddatetime timeperiodending"),
	"date":      strings.Fields("date qtintervalcount countdate reportdate startdate datum fecha day"),
	"hour":      strings.Fields("hour hr hh hourofday timeofday uhrzeit stunde heure hora"),
	"minute":    strings.Fields("minute mm"),
	"segment":   strings.Fields("segment segmentid linkid link edgeid edge roadid sectionid tmccode tmc"),
	"site":      strings.Fields("nbscatssite scatsnumber scatssite site siteid siteno sitenumber tsc intersection intersectionid"),
	"detector":  strings.Fields("nbdetector detector detectorid detectorno detectornumber detid sensor sensorid station stationid"),
	"approach":  strings.Fields("approach location"),
	"latitude":  strings.Fields("nblatitude latitude lat"),
	"longitude": strings.Fields("nblongitude longitude lon lng long"),
}

// columnRoles says which column of a table plays which role.
type columnRoles struct {
	header table.Header
	folded []string
	roles  map[string]int
}

// findRoles gives each role to the column that the user named, or else to one
// with a usual name.
func findRoles(h table.Header, o tableOptions) (*columnRoles, error) {
	p, given := &columnRoles{header: h, roles: map[string]int{}}, o.columns
	for _, name := range h.Names {
		p.folded = append(p.folded, table.LettersAndDigits(name))
	}
	for _, role := range Roles {
		if name, ok := given[role]; ok && (role != "segment" || !isWayOfNaming(name)) {
			if err := p.assign(role, name); err != nil && (!o.partial || !slices.Contains(MeasureRoles, role)) {
				return nil, err
			}
		}
	}
	if p.has("year") != p.has("month") {
		return nil, h.Errorf("%w: --columns must name both a year and a month, or neither", ErrUnknown)
	}
	timed, named := p.has("time", "end"), p.has("segment")
	if isWayOfNaming(given["segment"]) {
		if !timed {
			p.guessTime()
		}
		p.guess("date")
		return p, nil
	}
	if !p.has("segment", "site", "detector") || p.has("site") {
		p.guess("site", "detector", "approach")
	}
	if !named && given["site"] == "" && given["detector"] == "" {
		p.guess("segment")
	}
	p.guess("latitude", "longitude")
	if !timed {
		p.guessTime()
	} else {
		p.guess("date") // the column that was named may hold only the time of day
	}
	switch {
	case p.has("segment"):
		p.drop("site", "detector", "approach")
	case p.has("site"):
		if !p.has("detector") {
			p.assignFirst("approach", "direction")
		}
		p.assignFirst("detector", "lane")
	case p.has("detector"):
		p.roles["segment"] = p.at("detector")
		p.drop("detector", "approach")
	default:
		p.assignFirst("segment", "id", "road")
		if p.has("approach") && !p.has("segment") {
			p.roles["segment"] = p.at("approach")
		}
		p.drop("approach")
	}
	return p, nil
}

func (p *columnRoles) guessTime() {
	p.guess("date")
	if !p.has("hour") {
		p.guess("time")
	}
	if !p.has("time", "hour") {
		p.guess("end")
	}
	if p.has("date") && !p.has("time", "end") {
		p.guess("hour")
	}
	if p.has("hour") {
		p.guess("minute")
	}
}

// assign gives a role to the column that the user named, by name or by position.
func (p *columnRoles) assign(role, name string) error {
	at := slices.Index(p.header.Names, name)
	if at < 0 && table.LettersAndDigits(name) != "" {
		at = slices.Index(p.folded, table.LettersAndDigits(name))
	}
	if parts := strings.Split(name, "+"); at < 0 && len(parts) > 1 && (role == "time" || role == "end" || role == "date") {
		return p.assignParts(role, parts)
	}
	if n, err := strconv.Atoi(name); at < 0 && err == nil && n >= 1 && n <= len(p.folded) {
		at = n - 1
	}
	if at < 0 {
		return p.header.Errorf("%w: --columns names %s, but the header has %s", ErrUnknown, table.Quote(name), table.QuoteSome(p.header.Names))
	}
	p.roles[role] = at
	return nil
}

// assignParts gives roles to the columns that make up a time, largest first.
func (p *columnRoles) assignParts(role string, names []string) error {
	var roles []string
	switch n := len(names); {
	case n == 2 && role != "date":
		roles = []string{"date", role}
	case n == 3 && (role == "date" || wordsOf(names[0]).hasAny(partWords["year"]) || wordsOf(names[1]).hasAny(partWords["month"])):
		roles = []string{"year", "month", "date"}
	case n == 3:
		roles = []string{"date", role, "minute"}
	case (n == 4 || n == 5) && role != "date":
		roles = []string{"year", "month", "date", role, "minute"}
	default:
		return p.header.Errorf("%w: --columns gives %s %d columns; write DATE+TIME, DATE+HOUR+MINUTE, or YEAR+MONTH+DAY and then TIME or HOUR+MINUTE", ErrUnknown, role, n)
	}
	for i, name := range names {
		if err := p.assign(roles[i], strings.TrimSpace(name)); err != nil {
			return err
		}
	}
	return nil
}

// guess fills each vacant role with a column that has one of its usual names.
func (p *columnRoles) guess(roles ...string) {
	for _, role := range roles {
		p.assignFirst(role, usualNames[role]...)
	}
}

// assignFirst gives a role, unless it is filled, to the first column among these names
// that has no role yet.
func (p *columnRoles) assignFirst(role string, names ...string) {
	for _, name := range names {
		if at := slices.Index(p.folded, name); at >= 0 && !p.has(role) && !p.used(at) {
			p.roles[role] = at
		}
	}
}

func (p *columnRoles) drop(roles ...string) {
	for _, role := range roles {
		delete(p.roles, role)
	}
}

func (p *columnRoles) at(role string) int {
	if at, ok := p.roles[role]; ok {
		return at
	}
	return table.Absent
}

// has reports whether any of the roles is filled.
func (p *columnRoles) has(roles ...string) bool {
	return slices.ContainsFunc(roles, func(role string) bool { return p.at(role) != table.Absent })
}

func (p *columnRoles) used(column int) bool {
	for _, at := range p.roles {
		if at == column {
			return true
		}
	}
	return false
}

// unassigned returns the columns with no role. It leaves out those with no name, which
// usually hold row numbers.
func (p *columnRoles) unassigned() []int {
	var unassigned []int
	for at, name := range p.header.Names {
		if name != "" && !strings.HasPrefix(name, "Unnamed: ") && !p.used(at) {
			unassigned = append(unassigned, at)
		}
	}
	return unassigned
}

func (p *columnRoles) columns() Columns {
	c := Columns{}
	for role, at := range p.roles {
		c[role] = cmp.Or(p.header.Names[at], strconv.Itoa(at+1))
	}
	return c
}

// find returns the column with a folded name, or table.Absent.
func (p *columnRoles) find(name string) int { return max(slices.Index(p.folded, name), table.Absent) }
