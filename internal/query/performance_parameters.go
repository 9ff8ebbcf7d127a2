package query

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
)

type performanceRequest struct {
	Window
	versus     Window
	delayBelow float64 // km/h
	by         string
	top        int
}

func (r *performanceRequest) parameters() param.List {
	own := append(r.Parameters(),
		param.Text("delay-below", "count delay only below this `speed`, such as 60mph or 80km/h (default: the free speed)", r.setDelayBelow),
		param.Choice(&r.by, "by", "the `rows` of a table or CSV: segment, road, network, day, hour, day-hour or segment-day",
			"segment", "road", "network", "day", "hour", "day-hour", "segment-day"),
		param.Count(&r.top, "top", maxTop, "list this many `segments` and roads (default: 20 in a table, otherwise all)"))
	usages := map[string]string{
		"from": "compare with the period that starts at this `time`", "to": "compare with the period that ends at this `time`",
		"through": "compare with the period that ends with this `date`",
		"days":    "compare with these `days` of the week (default: as --days)", "hours": "compare with these `hours` (default: as --hours)",
	}
	for _, p := range r.versus.Parameters() {
		set, check := p.Set, p.Check
		p.Name, p.Usage, p.Set = versusPrefix+p.Name, usages[p.Name], func(text string) error { return ofVersus(set(text)) }
		if check != nil {
			p.Check = func() error { return ofVersus(check()) }
		}
		own = append(own, p)
	}
	return own
}

const versusPrefix = "versus-"

// ofVersus makes an error of a Window name the parameter of the period that is compared with.
func ofVersus(err error) error {
	if wrong, ok := errors.AsType[*param.Error](err); ok {
		return param.Errorf(versusPrefix+wrong.Name, "%s", strings.Replace(wrong.Reason, "go with to;", "go with versus-to;", 1))
	} else if err != nil {
		return fmt.Errorf("the period to compare with: %w", err)
	}
	return nil
}

var speedWithUnit = regexp.MustCompile(`^(\d{1,3}(?:\.\d+)?) ?(mph|km/h|kmh|kph)$`)

func (r *performanceRequest) setDelayBelow(text string) error {
	parts := speedWithUnit.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if parts == nil {
		return fmt.Errorf("%q is not a speed with its unit; write it as 60mph or 80km/h", text)
	}
	r.delayBelow, _ = strconv.ParseFloat(parts[1], 64) // it is digits
	if r.delayBelow == 0 {
		return errors.New("must be above 0")
	}
	if parts[2] == "mph" {
		mph, _ := new(output.Imperial).Convert(1, "km/h")
		r.delayBelow /= mph
	}
	return nil
}
