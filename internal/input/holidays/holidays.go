// Package holidays reads a list of the dates whose traffic is like a Sunday's.
package holidays

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
)

var (
	anyDate = regexp.MustCompile(`\d+[-/.]\d+[-/.]\d+`)
	isoDate = regexp.MustCompile(`^\d{4}-\d\d-\d\d$`)
)

// Read returns the dates of a file, as tracker.Settings holds them. Each line has one date such
// as 2026-12-25, among any other text. Empty lines, those that start with #, and a heading are skipped.
func Read(path string) (string, error) {
	file, err := source.One(path)
	if err != nil {
		return "", err
	}
	text, err := file.Decode()
	if err != nil {
		return "", err
	}
	dates, err := parse(file.Name, text)
	return strings.Join(dates, " "), errors.Join(err, text.Close())
}

func parse(name string, r io.Reader) (dates []string, err error) {
	lines, first := bufio.NewScanner(r), true
	for number := 1; lines.Scan(); number++ {
		line := strings.Trim(strings.TrimSpace(lines.Text()), ",;\t") // a spreadsheet writes an empty row as separators
		if line == "" || line[0] == '#' {
			continue
		}
		heading := first && !strings.ContainsAny(line, "0123456789")
		first = false
		if heading {
			continue
		}
		date, err := dateIn(line)
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, number, err)
		}
		dates = append(dates, date)
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if dates == nil {
		return nil, fmt.Errorf("%s: it has no date; give one such as 2026-12-25 on each line", name)
	}
	slices.Sort(dates)
	return slices.Compact(dates), nil
}

func dateIn(line string) (string, error) {
	found := slices.Compact(anyDate.FindAllString(line, -1))
	switch {
	case len(found) > 1:
		return "", fmt.Errorf("%s has several dates; give each day on a line of its own", table.Quote(line))
	case len(found) == 0 || !isoDate.MatchString(found[0]):
		return "", fmt.Errorf("%s has no date such as 2026-12-25; give one on each line", table.Quote(line))
	}
	if _, err := time.Parse(time.DateOnly, found[0]); err != nil {
		return "", fmt.Errorf("the calendar has no day %s", found[0])
	}
	return found[0], nil
}
