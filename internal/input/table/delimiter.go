package table

import (
	"bufio"
	"strings"

	"github.com/tailback/tailback/internal/input/source"
)

// delimiters are in order of preference. The comma is last, as it is the most
// likely to stand within cells.
const delimiters = "\t;|,"

var delimitedNames = map[byte]string{',': "CSV", '\t': "TSV", ';': "CSV with semicolons", '|': "CSV with pipes"}

// delimited is the cursor of delimited text.
type delimited struct {
	textCursor
	splitter
}

func delimitedFormat(f source.File, head string) format {
	delimiter, declared := declaredDelimiter(head)
	if !declared {
		delimiter = sniffDelimiter(head)
	}
	name, ok := delimitedNames[delimiter]
	if !ok {
		name = "CSV with " + Quote(string(rune(delimiter)))
	}
	return format{name: name, delimiter: delimiter, mayHaveTitles: true, open: func() (cursor, error) {
		text, err := f.Decode()
		if err != nil {
			return nil, err
		}
		d := &delimited{
			textCursor{f.Name, text},
			splitter{at: Place{File: f.Name}, in: bufio.NewReaderSize(text, bufferSize), delimiter: delimiter},
		}
		if declared {
			_, _ = d.next() // the sep= line, which the head has shown to be readable
		}
		return d, nil
	}}
}

// declaredDelimiter reads Excel's first line, such as sep=;
func declaredDelimiter(head string) (byte, bool) {
	line, _, _ := strings.Cut(head, "\n")
	rest, ok := strings.CutPrefix(strings.ToLower(strings.ReplaceAll(line, `"`, "")), "sep=")
	if !ok || rest == "" || strings.Trim(rest[1:], " "+rest[:1]) != "" {
		return 0, false
	}
	return rest[0], true
}

// sniffDelimiter returns the delimiter that makes the best table of a file's
// beginning. Decimal commas split rows evenly too, but not the header.
func sniffDelimiter(head string) byte {
	best, bestRows, bestWidth := byte(','), 0, 0
	for _, delimiter := range []byte(delimiters) {
		rows, width := scoreDelimiter(head, delimiter)
		// A header too long for the head leaves only its width to go by.
		if rows > bestRows || rows == bestRows && rows <= 2 && width > bestWidth {
			best, bestRows, bestWidth = delimiter, rows, width
		}
	}
	return best
}

// scoreDelimiter says how well a delimiter splits the start of a file. The score, in
// rows, is the longest run of rows that it splits at all, plus the longest run that it
// splits into equally many cells. It also returns the most cells in a row.
func scoreDelimiter(head string, delimiter byte) (rows, widest int) {
	s := splitter{in: bufio.NewReader(strings.NewReader(head)), delimiter: delimiter}
	var split, alike, mostSplit, mostAlike, last int
	for range 4 * maxTitles {
		row, err := nextNonBlank(&s)
		if err != nil {
			break
		}
		width := len(row.Cells)
		switch {
		case strings.HasPrefix(row.Cells[0], "# "):
			continue
		case width == 1 || split == 0 && countFilled(row.Cells) == 1:
			split, alike = 0, 0
		case width == last:
			split, alike = split+1, alike+1
		default:
			split, alike = split+1, 1
		}
		last, widest, mostSplit, mostAlike = width, max(widest, width), max(mostSplit, split), max(mostAlike, alike)
	}
	if mostSplit == 0 {
		return 0, 0
	}
	return mostSplit + mostAlike, widest
}
