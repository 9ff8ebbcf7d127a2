package sites

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tailback/tailback/internal/input/table"
)

// Columns gives the name of the column that the user chose for each role.
type Columns map[string]string

// Roles are the parts that a column of a table of sites can play.
var Roles = []string{"site", "longitude", "latitude", "road", "direction", "postmile"}

// ParseColumns reads pairs such as site=Code.
func ParseColumns(pairs, roles []string) (Columns, error) {
	c := Columns{}
	for _, pair := range pairs {
		role, name, _ := strings.Cut(pair, "=")
		known := slices.IndexFunc(roles, func(r string) bool { return table.LettersAndDigits(r) == table.LettersAndDigits(role) })
		name = strings.TrimSpace(name)
		if known < 0 || name == "" {
			return nil, fmt.Errorf("%q is not ROLE=COLUMN; the roles are %s", pair, strings.Join(roles, ", "))
		} else if c[roles[known]] != "" {
			return nil, fmt.Errorf("%s is given twice", roles[known])
		}
		c[roles[known]] = name
	}
	return c, nil
}

// Find returns the column that the user chose for a role or, if there is no choice, the
// one with the first of the usual names. It returns table.Absent if there is none.
func (c Columns) Find(header []string, role string, usual []string) int {
	if name, ok := c[role]; ok {
		return Position(header, name)
	}
	return find(header, usual)
}

// Position returns the column that has a name, or that a number from 1 stands for. It
// returns table.Absent if there is none.
func Position(header []string, name string) int {
	at := slices.Index(header, name)
	if folded := table.LettersAndDigits(name); at < 0 && folded != "" {
		at = find(header, []string{folded})
	}
	if n, err := strconv.Atoi(name); at < 0 && err == nil && n >= 1 && n <= len(header) {
		at = n - 1
	}
	return max(at, table.Absent)
}

// ErrMisfit is wrapped by the error for Columns that do not fit a file.
var ErrMisfit = errors.New("does not fit the file")

// Check fails if a column that the flag names is not in a table. A geometry may be several
// columns, joined by +.
func (c Columns) Check(t *table.Reader, flag string) error {
	for _, role := range slices.Sorted(maps.Keys(c)) {
		absent := func(name string) bool { return Position(t.Header.Names, name) == table.Absent }
		if absent(c[role]) && (role != "geometry" || slices.ContainsFunc(strings.Split(c[role], "+"), absent)) {
			return t.Header.Errorf("%s %w: there is no column %s for %s. The columns are:%s", flag, ErrMisfit, table.Quote(c[role]), role, t.ListColumns(nil))
		}
	}
	return nil
}

func (c Columns) String() string {
	var pairs []string
	for _, role := range slices.Sorted(maps.Keys(c)) {
		pairs = append(pairs, role+"="+c[role])
	}
	return strings.Join(pairs, ",")
}

// Argument quotes text for a shell, if it needs that.
func Argument(text string) string {
	if strings.ContainsAny(text, " \t()[]{}<>&|;*?$`\\\"'#~!") {
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	return text
}

// find returns the column with the first of the wanted names that the header
// has, or table.Absent. Only letters and digits count, in either case.
func find(header, wanted []string) int {
	folded := make([]string, len(header))
	for i, name := range header {
		folded[i] = table.LettersAndDigits(name)
	}
	for _, name := range wanted {
		if at := slices.Index(folded, name); at >= 0 {
			return at
		}
	}
	return table.Absent
}
