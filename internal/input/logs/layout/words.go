package layout

import (
	"slices"
	"strings"
	"unicode"
)

// words are the parts of a column's name, in lower case, or a vocabulary of such parts.
type words []string

// wordsOf splits a name at marks, at capitals and around numbers: "avgSpeed (km/h)" is
// avg, speed, km and h.
func wordsOf(name string) (all words) {
	runes, start := []rune(name), 0
	for i := 0; i <= len(runes); i++ {
		mark := i == len(runes) || !unicode.IsLetter(runes[i]) && !unicode.IsDigit(runes[i])
		if !mark && (i == start || !startsWord(runes, i)) {
			continue
		}
		if i > start {
			all = append(all, strings.ToLower(string(runes[start:i])))
		}
		start = i
		if mark {
			start++
		}
	}
	return all
}

func startsWord(name []rune, i int) bool {
	before, r := name[i-1], name[i]
	lowerNext := i+1 < len(name) && unicode.IsLower(name[i+1])
	return unicode.IsDigit(before) != unicode.IsDigit(r) || unicode.IsUpper(r) && (unicode.IsLower(before) || lowerNext)
}

func vocabulary(text string) words { return strings.Fields(text) }

func (w words) has(word string) bool { return slices.Contains(w, word) }

// hasAny reports whether one of the words is in a vocabulary.
func (w words) hasAny(v words) bool { return slices.ContainsFunc(w, v.has) }

// allIn reports whether there are words, and each is in one of the vocabularies.
func (w words) allIn(vs ...words) bool {
	return len(w) > 0 && !slices.ContainsFunc(w, func(word string) bool {
		return !slices.ContainsFunc(vs, func(v words) bool { return v.has(word) })
	})
}
