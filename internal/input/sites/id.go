package sites

import "strings"

// Plain returns the spelling that all spellings of an id share. A whole number
// loses its leading zeros and a fraction of zeros, which spreadsheets take away
// and add. Any other id is its own spelling.
func Plain(id string) string {
	whole, fraction, _ := strings.Cut(id, ".")
	if whole == "" || strings.Trim(whole, "0123456789") != "" || strings.Trim(fraction, "0") != "" {
		return id
	}
	for len(whole) > 1 && whole[0] == '0' {
		whole = whole[1:]
	}
	return whole
}

// Fold returns a name in capitals, with one space between its words.
func Fold(name string) string {
	return strings.Join(strings.Fields(strings.ToUpper(strings.ReplaceAll(name, "_", " "))), " ")
}
