package query

import (
	"strings"
	"unicode"
)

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

// isFormula lets a leading sign pass if what follows can call nothing, because
// ids such as -12#3 and -E4 are how SUMO names the reverse of a road.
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
