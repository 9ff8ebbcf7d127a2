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

const (
	maxDepth = 100
	maxToken = 64 << 20
)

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

// Walk calls visit for each element in turn. Its errors start with the place.
func Walk(f source.File, visit func(Element) error) error {
	text, _, err := f.Text()
	if err != nil {
		return fmt.Errorf("%s: %w", f.Name, err)
	}
	defer text.Close()
	ration := &io.LimitedReader{R: text}
	d := xml.NewDecoder(ration)
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // it is UTF-8 by now
	for depth := 0; err == nil; {
		ration.N = maxToken
		var token xml.Token
		token, err = d.Token()
		switch t := token.(type) {
		case xml.StartElement:
			if err = visit(Element{t.Name.Local, depth, t.Attr}); depth == maxDepth {
				err = fmt.Errorf("elements are nested more than %d deep", maxDepth)
			}
			depth++
		case xml.EndElement:
			depth--
		}
		if ration.N == 0 {
			err = fmt.Errorf("a tag or text is longer than %d MB", maxToken>>20)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	line, _ := d.InputPos()
	return table.Place{File: f.Name, Line: line}.Errorf("%w", err)
}
