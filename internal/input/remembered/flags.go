package remembered

import (
	"fmt"
	"strings"

	"github.com/tailback/tailback/internal/input/logs/layout"
)

// Describe lists the flags that are remembered, but for those that leaveOut accepts by
// their names. It returns "" if there are none.
func (in Inputs) Describe(leaveOut func(flag string) bool) string {
	var all []string
	add := func(flag string, set bool, value any) {
		if set && !leaveOut(flag) {
			all = append(all, fmt.Sprintf("--%s %v", flag, value))
		}
	}
	add("columns", len(in.Columns) > 0, layout.Columns(in.Columns))
	add("speed-unit", in.SpeedUnit != "", in.SpeedUnit)
	add("date-order", in.DateOrder != "", in.DateOrder)
	add("missing", len(in.Missing) > 0, strings.Join(in.Missing, ","))
	add("sheet", in.Sheet != "", in.Sheet)
	add("detectors", len(in.Detectors) > 0, fmt.Sprintf("(%d rows)", len(in.Detectors)))
	add("sites", len(in.Sites) > 0, fmt.Sprintf("(%d rows)", len(in.Sites)))
	add("site-columns", len(in.SiteColumns) > 0, in.SiteColumns)
	add("network-columns", len(in.NetworkColumns) > 0, in.NetworkColumns)
	add("snap-distance", in.SnapDistance != 0, in.SnapDistance)
	return strings.Join(all, " ")
}
