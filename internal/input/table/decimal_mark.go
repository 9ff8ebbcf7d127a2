package table

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Number returns the finite number in a cell, or NaN if it holds anything else.
// It reads decimal commas and thousands marks. A cell such as 1,234, which can
// be read in two ways, follows the file's other numbers; if they do not decide
// it, there is a warning.
func (r *Reader) Number(cell string) float64 {
	if cell == "" {
		return math.NaN()
	}
	x, plain := shortDecimal(cell)
	if plain && (r.decimal == '.' || len(cell) < 5 || cell[len(cell)-4] != '.' || r.format.delimiter == 0) {
		return x
	}
	point, isPoint := parseWithMark(cell, '.')
	comma, isComma := parseWithMark(cell, ',')
	switch {
	case isPoint && isComma && point != comma:
		if r.decimalMark(cell) == ',' {
			return comma
		}
		return point
	case isPoint:
		return point
	case isComma:
		return comma
	case strings.ContainsFunc(cell, func(r rune) bool { return r >= '０' && r <= '９' }):
		return r.Number(width.Narrow.String(cell))
	default:
		return Number(cell)
	}
}

// decimalMark returns the decimal mark for a cell that can be read with either.
func (r *Reader) decimalMark(cell string) byte {
	dotted := strings.Contains(cell, ".")
	if dotted && r.format.delimiter == 0 {
		return '.' // xlsx and JSON store numbers in one way
	}
	if r.decimal == 0 {
		// In a comma-separated file a decimal point is the rule, so a short search will do.
		usual := dotted && r.format.delimiter == ','
		e := r.findEvidence(!usual)
		switch {
		case e.comma != "" && e.point == "":
			r.decimal = ','
			if usual {
				r.warnings.addf("%s: took the point in numbers such as %s for a thousands mark, as the file also has %s",
					r.Header.File, Quote(cell), Quote(e.comma))
			}
		case e.point != "" && e.comma == "":
			r.decimal = '.'
		case dotted && !usual && e.looksLikeCounts(), !dotted && r.format.delimiter == ';' && !e.looksLikeCounts():
			r.decimal, r.guessed = ',', true
		default:
			r.decimal, r.guessed = '.', true
		}
	}
	if r.guessed && (!dotted || r.format.delimiter != ',') {
		x, _ := parseWithMark(cell, r.decimal)
		r.guessed = false
		r.warnings.addf("%s: the file does not show whether its decimal mark is a point or a comma; %s was read as %v. "+
			"If that is wrong, save it with decimal points and no thousands marks", r.Header.File, Quote(cell), x)
	}
	return r.decimal
}

// parseWithMark reads a number that has this decimal mark, if any. Thousands may be
// separated by the other mark, a space or an apostrophe.
func parseWithMark(cell string, mark byte) (float64, bool) {
	var buffer [32]byte
	plain := buffer[:0]
	if rest, ok := strings.CutPrefix(cell, "\u2212"); ok {
		plain, cell = append(plain, '-'), rest
	} else if cell != "" && (cell[0] == '-' || cell[0] == '+') {
		plain, cell = append(plain, cell[0]), cell[1:]
	}
	lead := leadingDigits(cell)
	grouped := lead >= 1 && lead <= 3 && cell[0] != '0'
	plain, cell = append(plain, cell[:lead]...), cell[lead:]
	separator, size := utf8.DecodeRuneInString(cell)
	if grouped && separator != rune(mark) && strings.ContainsRune(".,' \u00a0\u2009\u202f\u2019", separator) {
		for between := cell[:size]; strings.HasPrefix(cell, between) && leadingDigits(cell[size:]) == 3; {
			plain, cell = append(plain, cell[size:size+3]...), cell[size+3:]
		}
	}
	if cell != "" && cell[0] == mark {
		n := 1 + leadingDigits(cell[1:])
		plain, cell, lead = append(append(plain, '.'), cell[1:n]...), cell[n:], lead+n-1
	}
	if lead == 0 || cell != "" && cell[0] != 'e' && cell[0] != 'E' {
		return 0, false
	}
	x := Number(string(append(plain, cell...)))
	return x, !math.IsNaN(x)
}

func leadingDigits(text string) (n int) {
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return n
}

// Number returns the finite number in a cell, or NaN if it holds anything else.
func Number(cell string) float64 {
	if x, ok := shortDecimal(cell); ok {
		return x
	}
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil || math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

// shortDecimal is the fast path for cells such as 31.5. With so few digits both
// sides of the division are exact, so it rounds just as strconv does.
func shortDecimal(cell string) (float64, bool) {
	if cell == "" || cell == "." || len(cell) > 15 {
		return 0, false
	}
	var digits, scale int64 // scale is 0 until the point
	for i := range len(cell) {
		switch c := cell[i]; {
		case c >= '0' && c <= '9':
			digits, scale = digits*10+int64(c-'0'), scale*10
		case c == '.' && scale == 0:
			scale = 1
		default:
			return 0, false
		}
	}
	return float64(digits) / float64(max(scale, 1)), true
}
