// Package markup walks the elements of an XML file of any size.
package markup

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
)

// Limits bound the memory that a malformed file can take.
type Limits struct {
	Depth            int   // levels of nesting
	TokenBytes       int64 // of one tag or text
	TooDeep, TooLong error // what to return when each is exceeded
}

// The limits of Walk are far above what any network needs.
const maxDepth, maxToken = 100, 64 << 20

var walkLimits = Limits{
	maxDepth, maxToken,
	fmt.Errorf("elements are nested more than %d deep", maxDepth), fmt.Errorf("a tag or text is longer than %d MB", maxToken>>20),
}

var root = regexp.MustCompile(`^\s*(?s:(?:<\?.*?\?>|<!--.*?-->|<![A-Z][^>]*>)\s*)*<([\w:.-]+)`)

// Root returns the name of the outermost element of a text that starts with
// head, or "" if it is not XML.
func Root(head string) string {
	if match := root.FindStringSubmatch(head); match != nil {
		return match[1]
	}
	return ""
}

// Element is a start tag.
type Element struct {
	table.Place
	Name  string
	Depth int // 0 for the root
	attrs []xml.Attr
}

// Get returns the value of an attribute, or "".
func (e Element) Get(name string) string {
	for _, a := range e.attrs {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// Walk calls visit for each element of a file in turn. All its errors, and those
// of visit, start with the place.
func Walk(f source.File, visit func(Element) error) error {
	text, err := f.Decode()
	if err != nil {
		return fmt.Errorf("%s: %w", f.Name, err)
	}
	defer text.Close()
	return Scan(f.Name, text, walkLimits, func(e Element) error {
		if err := visit(e); err != nil {
			return e.Errorf("%w", err)
		}
		return nil
	})
}

// Scan is like Walk, for the UTF-8 text of the named file. It returns the errors
// of visit unchanged.
func Scan(name string, text io.Reader, limits Limits, visit func(Element) error) error {
	limited := &io.LimitedReader{R: text}
	d := xml.NewDecoder(limited)
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // it is UTF-8 by now
	for depth := 0; ; {
		limited.N = limits.TokenBytes
		token, err := d.Token()
		line, _ := d.InputPos()
		at := table.Place{File: name, Line: line}
		switch {
		case limited.N == 0:
			return at.Errorf("%w", limits.TooLong)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return at.Errorf("%w", err)
		}
		switch tag := token.(type) {
		case xml.EndElement:
			depth--
		case xml.StartElement:
			if depth == limits.Depth {
				return at.Errorf("%w", limits.TooDeep)
			}
			if err := visit(Element{at, tag.Name.Local, depth, tag.Attr}); err != nil {
				return err
			}
			depth++
		}
	}
}
