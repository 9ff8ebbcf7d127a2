package logs

import (
	"fmt"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/table"
)

// Report accounts for every cell of a log: it is usable, missing or unusable.
type Report struct {
	Usable   int
	Missing  int // blank, negative, or a word or value that stands for no reading
	Unusable Faults

	Local      Count // usable readings whose time gives no offset
	Ambiguous  Count // those of them in an hour that the clocks showed twice
	SecondPass int   // those of them that are taken to be in that hour's second pass

	Sum      float64       // of the log's usable values, as written
	Period   time.Duration // that each reading covers, if every file says the same
	Warnings []string      // about what was guessed or skipped, and about implausible values
	Assumed  []string      // about units that nothing gives
}

func (r *Report) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// Count counts readings of one kind, and knows where the first is.
type Count struct {
	Readings int
	First    table.Place
}

func (c *Count) add(readings int, at table.Place) {
	if c.Readings == 0 {
		c.First = at
	}
	c.Readings += readings
}

// Fault counts the readings that are unusable for one reason.
type Fault struct {
	Count
	Reason  string
	Example string // the value or id of the first, quoted
}

func (f Fault) String() string {
	return fmt.Sprintf("%s: %d, such as %s at %v", f.Reason, f.Readings, f.Example, f.First)
}

// Faults has an entry for each reason, in the order in which they were met.
type Faults []Fault

// Total returns the number of unusable readings.
func (fs Faults) Total() int {
	total := 0
	for _, f := range fs {
		total += f.Readings
	}
	return total
}

// Add counts more readings that are unusable for a reason.
func (fs *Faults) Add(reason string, readings int, at table.Place, example string) {
	for i := range *fs {
		if f := &(*fs)[i]; f.Reason == reason {
			f.add(readings, at)
			return
		}
	}
	*fs = append(*fs, Fault{Count{readings, at}, reason, table.Quote(example)})
}

// Check fails if most readings are unusable, which points to a wrong file or
// flag rather than to a few bad detectors.
func (r Report) Check() error {
	unusable := r.Unusable.Total()
	if unusable <= r.Usable {
		return nil
	}
	var reasons strings.Builder
	for _, f := range r.Unusable {
		fmt.Fprintf(&reasons, "\n  %v", f)
	}
	return fmt.Errorf("%d of %d readings are unusable%s", unusable, unusable+r.Usable, &reasons)
}
