package xlsx

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// maxCellBytes is far above the 32,767 characters that Excel allows.
const maxCellBytes = 4 << 20

var (
	errCutShort = errors.New("the XML is cut short")
	errLongCell = fmt.Errorf("a cell is longer than %d MB", maxCellBytes>>20)
	// escape is how a workbook writes characters that XML does not allow.
	escape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)
)

// tokens reads XML in bounded memory. It keeps no stack of open elements.
type tokens struct {
	from    io.Reader
	left    int // how many more bytes may be read before the next element starts
	decoder *xml.Decoder
	buffer  []byte
}

func newTokens(r io.Reader) *tokens {
	t := &tokens{from: r}
	t.decoder = xml.NewDecoder(bufio.NewReaderSize(t, 32<<10))
	return t
}

func (t *tokens) Read(p []byte) (int, error) {
	if t.left < 0 {
		return 0, errLongCell
	}
	n, err := t.from.Read(p)
	t.left -= n
	return n, err
}

func (t *tokens) next() (xml.Token, error) {
	token, err := t.decoder.RawToken()
	if errors.Is(err, io.EOF) {
		err = errCutShort
	}
	return token, err
}

// start returns the next element, or io.EOF at the end of the one named.
func (t *tokens) start(within string) (xml.StartElement, error) {
	t.left = maxCellBytes
	for {
		token, err := t.next()
		switch token := token.(type) {
		case nil:
			return xml.StartElement{}, err
		case xml.StartElement:
			return token, nil
		case xml.EndElement:
			if token.Name.Local == within {
				return xml.StartElement{}, io.EOF
			}
		}
	}
}

// text returns the value or runs of text up to the end of the element named,
// without formulas and phonetic guides.
func (t *tokens) text(within string) (string, error) {
	var inValue, phonetic bool
	t.buffer = t.buffer[:0]
	for {
		token, err := t.next()
		switch token := token.(type) {
		case nil:
			return "", err
		case xml.StartElement:
			phonetic = phonetic || token.Name.Local == "rPh"
			inValue = token.Name.Local == "v" || token.Name.Local == "t" && !phonetic
		case xml.CharData:
			if inValue {
				t.buffer = append(t.buffer, token...)
			}
		case xml.EndElement:
			if token.Name.Local == within {
				return unescape(string(t.buffer)), nil
			}
			inValue, phonetic = false, phonetic && token.Name.Local != "rPh"
		}
	}
}

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escape.ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16) // the pattern allows nothing else
		return string(rune(r))
	})
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
