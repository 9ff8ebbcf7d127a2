package tree

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
)

// The limits are far above what any feed needs.
const maxDepth, maxText = 64, 16 << 20

var (
	errTooDeep = fmt.Errorf("the XML is nested more than %d deep", maxDepth)
	errTooLong = fmt.Errorf("a tag or text of the XML is longer than %d MB", maxText>>20)
)

// WalkXML passes the elements of UTF-8 text to a handler, with their attributes as elements
// within them. Names lose their namespaces. Entities that a document defines are never
// expanded, and nothing that it refers to is fetched. With an error it returns the line.
func WalkXML(text io.Reader, h Handler) (line int, err error) {
	limited := &io.LimitedReader{R: text}
	d := xml.NewDecoder(limited)
	d.Entity = xml.HTMLEntity
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // it is UTF-8 by now
	w := xmlWalker{handler: h}
	for err == nil {
		limited.N = maxText
		var token xml.Token
		token, err = d.Token()
		line, _ = d.InputPos()
		switch syntax := (*xml.SyntaxError)(nil); {
		case limited.N == 0:
			err = errTooLong
		case errors.Is(err, io.EOF):
			return line, nil
		case errors.As(err, &syntax):
			err = describeSyntax(syntax.Msg)
		case err == nil:
			err = w.take(token, line)
		}
	}
	return line, err
}

func describeSyntax(message string) error {
	switch {
	case strings.Contains(message, "unexpected EOF"):
		return errors.New("the XML is cut short")
	case strings.Contains(message, "character entity"):
		return fmt.Errorf("not valid XML: %.80s; entities that a file defines are not expanded", message)
	}
	return fmt.Errorf("not valid XML: %.200s", message)
}

type xmlWalker struct {
	handler Handler
	text    []byte // of the open elements, one after the other
	starts  []int  // of each one's text
}

func (w *xmlWalker) take(token xml.Token, line int) error {
	switch t := token.(type) {
	case xml.StartElement:
		if len(w.starts) == maxDepth {
			return errTooDeep
		}
		w.starts = append(w.starts, len(w.text))
		err := w.handler.Open(t.Name.Local, Element, line)
		for _, a := range t.Attr {
			if err == nil && !isDeclaration(a.Name) {
				err = Value(w.handler, a.Name.Local, strings.TrimSpace(a.Value), line)
			}
		}
		return err
	case xml.CharData:
		if len(w.starts) > 0 && len(bytes.TrimSpace(t)) > 0 {
			w.text = append(w.text, t...)
		}
		if len(w.text) > maxText {
			return errTooLong
		}
	case xml.EndElement:
		start := w.starts[len(w.starts)-1]
		text := string(bytes.TrimSpace(w.text[start:]))
		w.text, w.starts = w.text[:start], w.starts[:len(w.starts)-1]
		return w.handler.Close(text)
	}
	return nil
}

// isDeclaration reports whether an attribute is about namespaces or schemas, and not data.
func isDeclaration(name xml.Name) bool {
	return name.Space == "xmlns" || name.Local == "xmlns" || name.Space == "xsi" || strings.HasSuffix(name.Space, "/XMLSchema-instance")
}
