// Package param declares and reads the parameters of a request. A parameter has
// the same name and meaning as a flag and in the query string of a URL.
package param

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// Error is a mistake in one parameter.
type Error struct{ Name, Reason string }

func (e *Error) Error() string { return e.Name + ": " + e.Reason }

// Errorf returns an *Error for the parameter with this name.
func Errorf(name, format string, args ...any) error {
	return &Error{name, fmt.Sprintf(format, args...)}
}

// Parameter declares one parameter, and is bound to the variable that gets its value.
type Parameter struct {
	Name    string
	Usage   string // the flag's help; a word in backquotes names its value
	Default string // for the help; the variable must start with this value
	Integer bool   // its flag takes only whole numbers
	Repeats bool   // it may be given several times; Set is called for each, in order
	Unused  bool   // it is accepted and has no effect, so OpenAPI leaves it out

	Set   func(text string) error // checks the value and stores it
	Check func() error            // optional; runs once all are set, to refuse a combination
}

// List is a group of parameters. Groups combine with append or slices.Concat.
type List []Parameter

// Index returns the position of the parameter with this name, or -1.
func (l List) Index(name string) int {
	return slices.IndexFunc(l, func(p Parameter) bool { return p.Name == name })
}

// Parse stores values in the variables of the parameters. It refuses a name
// that is not in the list, or is repeated without Repeats. Its error is an *Error.
func (l List) Parse(values url.Values) error {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		i := l.Index(name)
		if len(values[name]) > 1 && (i < 0 || !l[i].Repeats) {
			return Errorf(name, "is given more than once")
		} else if i < 0 {
			var names []string
			for _, p := range l {
				names = append(names, p.Name)
			}
			return Errorf(name, "is not a parameter; use %s", strings.Join(names, ", "))
		}
		for _, text := range values[name] {
			if err := l[i].Set(text); err != nil {
				return err
			}
		}
	}
	for _, p := range l {
		if p.Check != nil {
			if err := p.Check(); err != nil {
				return err
			}
		}
	}
	return nil
}

// Count declares a whole number from 1 to limit. If it is not given, n stays 0.
func Count(n *int, name string, limit int, usage string) Parameter {
	return Parameter{Name: name, Usage: usage, Integer: true, Set: func(text string) (err error) {
		*n, err = strconv.Atoi(text)
		if err != nil || *n < 1 {
			return Errorf(name, "%q is not a whole number of at least 1", text)
		} else if *n > limit {
			return Errorf(name, "can be at most %d", limit)
		}
		return nil
	}}
}

// Text declares a parameter that set reads. An error of set is given the parameter's name.
func Text(name, usage string, set func(string) error) Parameter {
	return Parameter{Name: name, Usage: usage, Set: func(text string) error {
		if err := set(text); err != nil {
			return Errorf(name, "%v", err)
		}
		return nil
	}}
}

// Choice declares one of some words. It sets chosen to the first, which is the default.
func Choice(chosen *string, name, usage string, words ...string) Parameter {
	*chosen = words[0]
	return Parameter{Name: name, Usage: usage, Default: words[0], Set: func(text string) error {
		if !slices.Contains(words, text) {
			return Errorf(name, "%q is neither %s", text, strings.Join(words, " nor "))
		}
		*chosen = text
		return nil
	}}
}

// ParseShare reads a share above 0 and up to 1, written as 0.05 or as 5%.
func ParseShare(text string) (float64, error) {
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	share, err := strconv.ParseFloat(number, 64)
	if percent {
		share /= 100
	}
	if err != nil || !(share > 0 && share <= 1) {
		return 0, fmt.Errorf("%q is not a share above 0 and up to 1; write it as 0.05 or 5%%", text)
	}
	return share, nil
}
