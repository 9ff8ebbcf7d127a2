package output

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/tailback/tailback/road"
)

// bufferSize is how many bytes of a long answer are written at a time.
const bufferSize = 64 << 10

// Verbatim is a cell that the caller knows not to be a formula, although it may
// look like one. CSV quotes it and adds no apostrophe. It must hold no quotation mark.
type Verbatim string

// WriteCSV writes a heading and then the rows, one at a time.
func WriteCSV(w io.Writer, columns []string, rows iter.Seq[[]any]) error {
	out := bufio.NewWriterSize(w, bufferSize)
	fmt.Fprintln(out, strings.Join(columns, ",")) // out keeps an error and returns it again
	for row := range rows {
		b := out.AvailableBuffer()
		for _, cell := range row {
			b = append(appendCell(b, cell), ',')
		}
		b[len(b)-1] = '\n'
		if _, err := out.Write(b); err != nil {
			return err
		}
	}
	return out.Flush()
}

// appendCell spares the commonest kinds of cell, which need no quotes, a copy and a search.
func appendCell(b []byte, cell any) []byte {
	switch cell := cell.(type) {
	case nil:
		return b
	case Verbatim:
		return append(b, `"`+cell+`"`...)
	case bool:
		return strconv.AppendBool(b, cell)
	case float64:
		return strconv.AppendFloat(b, cell, 'f', -1, 64)
	case time.Time:
		return cell.AppendFormat(b, time.RFC3339Nano)
	case road.Level:
		return cell.Append(b)
	case road.Block:
		return strconv.AppendUint(b, uint64(cell), 10)
	default:
		return AppendCSVField(b, Text(cell))
	}
}

// AppendCSVField appends text as one field, quoted if need be. Text that a
// spreadsheet would run as a formula gets an apostrophe in front.
func AppendCSVField(b []byte, text string) []byte {
	if isFormula(text) {
		text = "'" + text
	}
	// Some spreadsheets also start a new cell at a semicolon or a tab.
	if !strings.ContainsAny(text, ",\"\r\n;\t") {
		return append(b, text...)
	}
	return append(append(append(b, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}

// isFormula reports whether a spreadsheet could run text as a formula. A leading
// sign is harmless if only letters, digits and a few marks follow it. That
// matters because SUMO names the reverse of a road with ids such as -12#3 and -E4.
func isFormula(text string) bool {
	text = strings.TrimLeftFunc(text, unicode.IsSpace)
	if text == "" {
		return false
	}
	switch text[0] {
	case '=', '@':
		return true
	case '+', '-':
		return strings.ContainsFunc(text[1:], func(r rune) bool {
			return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("#_.:-/", r)
		})
	}
	return false
}
