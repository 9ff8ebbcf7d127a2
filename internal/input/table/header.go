package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Absent is the position of a column that a table does not have.
const Absent = -1

// maxColumns allows a million segments beside their time.
const maxColumns = 1_000_001

var errTooWide = fmt.Errorf("the table has more than %d columns", maxColumns)

// Header is the row that names a table's columns.
type Header struct {
	Place
	Names []string // as written, without any blank ones at the end
}

// Find returns the position of the column with this name, or Absent. Letter
// case, spaces and underscores do not count. Two such columns are an error.
func (h Header) Find(name string) (int, error) {
	found, want := Absent, fold(nil, name)
	var folded []rune
	for i, have := range h.Names {
		folded = fold(folded[:0], have)
		if !slices.Equal(folded, want) {
			continue
		}
		if found != Absent {
			return Absent, h.Errorf("columns %d and %d are both named %s", found+1, i+1, name)
		}
		found = i
	}
	return found, nil
}

// Column asks Bind for a column's position.
type Column struct {
	Name     string
	At       *int
	Required bool
}

// Bind finds several columns.
func (h Header) Bind(columns ...Column) (err error) {
	for _, c := range columns {
		if *c.At, err = h.Find(c.Name); err != nil {
			return err
		}
		if c.Required && *c.At == Absent {
			return h.Errorf("there is no %s column; the header has %s", c.Name, QuoteSome(h.Names))
		}
	}
	return nil
}

func fold(to []rune, name string) []rune {
	for _, r := range name {
		if r != '_' && !unicode.IsSpace(r) {
			to = append(to, unicode.ToLower(r))
		}
	}
	return to
}

// LettersAndDigits returns the letters and digits of a name in lower case, for
// comparing it with the usual names of a column.
func LettersAndDigits(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Quote quotes text from a file for a message, cutting it short if it is long.
func Quote(text string) string {
	const limit = 60
	if len(text) > limit {
		text = strings.ToValidUTF8(text[:limit], "") + "..."
	}
	return strconv.Quote(text)
}

// QuoteSome quotes the first few texts of a list, for a message.
func QuoteSome(texts []string) string {
	const limit = 5
	var quoted []string
	for _, text := range texts[:min(len(texts), limit)] {
		quoted = append(quoted, Quote(text))
	}
	if len(texts) > limit {
		quoted = append(quoted, "...")
	}
	return strings.Join(quoted, ", ")
}
