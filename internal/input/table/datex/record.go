// Package datex reads DATEX II, the European standard for traffic data, in its XML of
// versions 1 to 3: measured data, elaborated data, and their tables of sites and locations.
package datex

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/tailback/tailback/internal/input/table/tree"
)

// The limits of one record. A site with every lane and class of vehicle has a few thousand elements.
const maxElements, maxRecordBytes = 200_000, 64 << 20

var (
	signature = regexp.MustCompile(`datex2\.eu/schema|<([\w.-]+:)?([dD]2LogicalModel|siteMeasurements|measurementSiteTable|elaboratedData)[\s>]`)
	siteTable = regexp.MustCompile(`<([\w.-]+:)?(measurementSiteTable|predefinedLocation(Set|Container|Group)?)[\s>]|PredefinedLocationsPublication`)

	errLargeRecord = fmt.Errorf("a record has more than %d elements or %d MB", maxElements, maxRecordBytes>>20)
)

// Is reports whether XML that starts with head is DATEX II.
func Is(head string) bool { return signature.MatchString(head) }

// HasSites reports whether a file that starts with head is a table of sites or locations.
func HasSites(head string) bool { return Is(head) && siteTable.MatchString(head) }

// element is an element or attribute of a record. Its methods accept nil.
type element struct {
	name, text string
	line       int
	children   []*element
}

// find returns the first element below e that has one of the names, or nil.
func (e *element) find(names ...string) *element {
	if e == nil {
		return nil
	}
	for _, c := range e.children {
		if slices.Contains(names, c.name) {
			return c
		} else if found := c.find(names...); found != nil {
			return found
		}
	}
	return nil
}

// all returns the children that have one of the names.
func (e *element) all(names ...string) (found []*element) {
	if e == nil {
		return nil
	}
	for _, c := range e.children {
		if slices.Contains(names, c.name) {
			found = append(found, c)
		}
	}
	return found
}

// child returns the text of the first child that has one of the names.
func (e *element) child(names ...string) string {
	if found := e.all(names...); len(found) > 0 {
		return found[0].text
	}
	return ""
}

// value returns the element's text, as version 1 has it, or else that of the element below
// it with one of the names, as later versions do.
func (e *element) value(names ...string) string {
	if e == nil {
		return ""
	} else if e.text != "" {
		return e.text
	}
	return e.find(names...).value()
}

// texts appends the texts of all that is below e, for comparing it with others.
func (e *element) texts(to []byte) []byte {
	if e == nil {
		return to
	} else if e.text != "" {
		to = append(append(to, e.text...), ' ')
	}
	for _, c := range e.children {
		to = c.texts(to)
	}
	return to
}

// collector is a tree.Handler that holds one record at a time.
type collector struct {
	wanted []string
	visit  func(*element) error

	open            []*element
	elements, bytes int
}

// eachRecord calls visit with each outermost element that has one of the names.
func eachRecord(d tree.Document, names []string, visit func(*element) error) error {
	return d(&collector{wanted: names, visit: visit})
}

func (c *collector) Open(name string, _ tree.Kind, line int) error {
	if len(c.open) == 0 && !slices.Contains(c.wanted, name) {
		return nil
	}
	e := &element{name: name, line: line}
	if len(c.open) > 0 {
		parent := c.open[len(c.open)-1]
		parent.children = append(parent.children, e)
	}
	c.open = append(c.open, e)
	c.elements, c.bytes = c.elements+1, c.bytes+len(name)
	return nil
}

func (c *collector) Close(text string) error {
	if len(c.open) == 0 {
		return nil
	}
	e := c.open[len(c.open)-1]
	e.text, c.open, c.bytes = text, c.open[:len(c.open)-1], c.bytes+len(text)
	if c.elements > maxElements || c.bytes > maxRecordBytes {
		return errLargeRecord
	} else if len(c.open) > 0 {
		return nil
	}
	c.elements, c.bytes = 0, 0
	return c.visit(e)
}
