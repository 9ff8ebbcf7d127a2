package xlsx

import (
	"archive/zip"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// style is what a cell's number format says about its number.
type style struct {
	date, clock bool
	fractions   bool // of a second are shown
}

// literalText matches the parts of a number format that stand for no value.
var literalText = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm`)

// durationPart matches the hours, minutes or seconds of a duration.
var durationPart = regexp.MustCompile(`\[(h+|m+|s+)\]`)

func readStyles(part *zip.File) ([]style, error) {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var sheet struct {
		Custom []numberFormat `xml:"numFmts>numFmt"`
		Cells  []numberFormat `xml:"cellXfs>xf"`
	}
	if err := decode(part, &sheet); err != nil {
		return nil, err
	}
	custom := map[int]style{}
	for _, f := range sheet.Custom {
		custom[f.ID] = styleOf(f.Code)
	}
	styles := make([]style, len(sheet.Cells))
	for i, f := range sheet.Cells {
		styles[i] = builtIn(f.ID)
		if s, ok := custom[f.ID]; ok {
			styles[i] = s
		}
	}
	return styles, nil
}

// builtIn knows the formats of ECMA-376 part 1, 18.8.30.
func builtIn(id int) style {
	switch {
	case id == 22:
		return style{date: true, clock: true}
	case id >= 18 && id <= 21, id == 32, id == 33, id >= 45 && id <= 47:
		return style{clock: true, fractions: id == 47}
	default:
		return style{date: id >= 14 && id <= 17 || id >= 27 && id <= 36 || id >= 50 && id <= 58}
	}
}

func styleOf(code string) style {
	code = literalText.ReplaceAllString(durationPart.ReplaceAllString(strings.ToLower(code), "h"), "")
	clock := strings.ContainsAny(code, "hs")
	return style{
		date:      strings.ContainsAny(code, "yd") || !clock && strings.Contains(code, "m"),
		clock:     clock,
		fractions: strings.Contains(code, "s.0"),
	}
}

// format writes a stored number.
func (s style) format(stored string, from1904 bool) string {
	const (
		digits  = 15        // that a spreadsheet keeps; any more are noise
		lastDay = 2_958_465 // 9999-12-31
	)
	isTime := s.date || s.clock
	if !isTime && !strings.ContainsAny(stored, ".eE") {
		return stored
	}
	x, err := strconv.ParseFloat(stored, 64)
	if err != nil || math.IsNaN(x) || math.Abs(x) > 1e21 {
		return stored
	} else if isTime && x >= 0 && x <= lastDay {
		return s.formatTime(x, from1904)
	}
	if x != math.Trunc(x) {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

func (s style) formatTime(days float64, from1904 bool) string {
	const dayMillis = 24 * 60 * 60 * 1000
	millis := int64(math.Round(days*dayMillis/1000)) * 1000
	if s.fractions {
		millis = int64(math.Round(days * dayMillis))
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	t := time.UnixMilli(epoch.UnixMilli() + millis).UTC()
	switch {
	case days < 1 && s.clock || !s.date && days < 366: // a time of day, 24:00 or a duration
		return fmt.Sprintf("%02d:%s", millis/(dayMillis/24), t.Format("04:05.999"))
	case !s.clock && millis%dayMillis == 0:
		return t.Format(time.DateOnly)
	default:
		return t.Format("2006-01-02T15:04:05.999")
	}
}
