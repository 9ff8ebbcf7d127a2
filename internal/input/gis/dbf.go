package gis

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

// dbf reads the attributes of a shapefile: a dBASE table, whose fields are text of fixed widths.
type dbf struct {
	from     io.Reader
	rows     uint32
	fields   []dbfField
	row      []byte
	codePage encoding.Encoding // nil for UTF-8, or if it is not known
	guessed  bool
}

type dbfField struct {
	name  string
	kind  byte
	width int
}

func openDBF(from io.Reader, codePage string) (*dbf, error) {
	const size = 32 // of the header, and of each field's description
	header := make([]byte, size)
	if _, err := io.ReadFull(from, header); err != nil {
		return nil, errCutShort
	}
	t := &dbf{from: from, rows: binary.LittleEndian.Uint32(header[4:]), row: make([]byte, binary.LittleEndian.Uint16(header[10:]))}
	descriptions := make([]byte, max(0, int(binary.LittleEndian.Uint16(header[8:]))-size))
	if _, err := io.ReadFull(from, descriptions); err != nil {
		return nil, errCutShort
	}
	if err := t.setCodePage(codePage); err != nil {
		return nil, err
	}
	width := 1 // for the mark of a deleted row
	for ; len(descriptions) >= size && descriptions[0] != '\r'; descriptions = descriptions[size:] {
		name, _, _ := bytes.Cut(descriptions[:11], []byte{0})
		t.fields, width = append(t.fields, dbfField{t.text(name), descriptions[11], int(descriptions[16])}), width+int(descriptions[16])
	}
	if width > len(t.row) {
		return nil, errCutShort
	}
	return t, nil
}

// setCodePage takes the names that a .cpg file may have: UTF-8, 1252, ANSI 1252, 88591, ISO-8859-1.
func (t *dbf) setCodePage(name string) (err error) {
	short := strings.TrimPrefix(strings.TrimPrefix(strings.ToLower(name), "ansi "), "cp")
	if short == "" || short == "utf-8" || short == "utf8" || short == "65001" {
		return nil
	}
	for _, spelling := range []string{short, "windows-" + short, "iso-8859-" + strings.TrimPrefix(short, "8859"), eastAsianCodePages[short]} {
		if t.codePage, err = htmlindex.Get(spelling); err == nil {
			return nil
		}
	}
	return fmt.Errorf("the .cpg file names the code page %.30q, which is not known; save the shapefile in UTF-8", name)
}

var eastAsianCodePages = map[string]string{"932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5"}

func (t *dbf) text(b []byte) string {
	b = bytes.Trim(b, " \x00")
	codePage := t.codePage
	if codePage == nil && utf8.Valid(b) {
		return string(b)
	} else if codePage == nil {
		codePage, t.guessed = charmap.Windows1252, true
	}
	text, _ := codePage.NewDecoder().Bytes(b) // it replaces what it cannot decode
	return string(text)
}

// next returns the values of the next row.
func (t *dbf) next() (values map[string]any, deleted bool, err error) {
	if _, err := io.ReadFull(t.from, t.row); err != nil {
		return nil, false, fmt.Errorf("its .dbf: %w", errCutShort)
	}
	values, rest := make(map[string]any, len(t.fields)), t.row[1:]
	for _, f := range t.fields {
		values[f.name], rest = f.value(t.text(rest[:f.width])), rest[f.width:]
	}
	return values, t.row[0] == '*', nil
}

// value returns text as a CSV file would have it, or nil for none.
func (f dbfField) value(text string) any {
	switch numeric := f.kind == 'N' || f.kind == 'F'; {
	case text == "" || numeric && text[0] == '*' || f.kind == 'L' && text == "?":
		return nil
	case numeric && strings.ContainsAny(text, ".eE"):
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			return strconv.FormatFloat(x, 'f', -1, 64) // an id of 7.000000 is 7
		}
	case f.kind == 'L':
		return strconv.FormatBool(strings.ContainsAny(text, "TtYy"))
	}
	return text
}
