package output

import (
	"encoding/xml"
	"fmt"
	"strings"
	"unicode/utf8"
)

// svg collects the elements of a picture, one on each line.
type svg struct{ strings.Builder }

// printf adds markup. Text from users must go through text instead.
func (b *svg) printf(format string, args ...any) { fmt.Fprintf(b, format+"\n", args...) }

func (b *svg) text(x, y float64, attributes, text string) {
	b.printf(`<text x="%.0f" y="%.0f" %s>%s</text>`, x, y, attributes, escaped(text))
}

// escaped also replaces the characters that XML cannot hold.
func escaped(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder does not fail
	return b.String()
}

// shortened cuts text to at most so many letters.
func shortened(text string, most int) string {
	if letters := []rune(text); len(letters) > most {
		return string(letters[:most-1]) + "…"
	}
	return text
}

// wrapped breaks text between words, into lines of at most so many letters.
func wrapped(text string, most int) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+word) < most {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
