package sites

import (
	"fmt"
	"slices"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
)

// Lane is a row of a detector layout: it says on which segment or approach a
// detector lies.
type Lane struct {
	Site     string // "" if Detector is the log's own id
	Detector string // "" for all of the site's
	Segment  string
	Approach string
}

var (
	detectorNames = []string{
		"detector", "detectorid", "detectorno", "detectornumber", "nbdetector", "detid", "det", "sensor", "sensorid", "lane", "nblane",
	}
	segmentNames  = []string{"segment", "segmentid", "link", "linkid", "edge", "edgeid"}
	approachNames = []string{"approach", "approachname", "location", "dslocation", "direction"}
)

// ReadLayout reads a table of detectors. With no header, its columns are site,
// detector, segment; or site, approach, detector and any others; or detector,
// segment.
func ReadLayout(path string, notice func(string)) ([]Lane, error) {
	file, err := source.One(path)
	if err != nil {
		return nil, err
	}
	t, err := openLayout(file)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	defer t.Warn(notice)
	var rows []table.Row
	err = t.Each(func(row table.Row) error {
		rows = append(rows, table.Row{Place: row.Place, Cells: slices.Clone(row.Cells)})
		return nil
	})
	if err != nil {
		return nil, err
	} else if len(rows) == 0 {
		return nil, fmt.Errorf("%s: there are no detectors", path)
	}
	c, ok := layoutColumnsOf(t.Header.Names)
	if !ok {
		if c, err = guessLayoutColumns(rows); err != nil {
			return nil, err
		}
	}
	lanes := make([]Lane, len(rows))
	for i, row := range rows {
		lanes[i] = Lane{row.Cell(c.site), row.Cell(c.detector), row.Cell(c.segment), row.Cell(c.approach)}
		if lanes[i].Site == "" && lanes[i].Detector == "" {
			return nil, row.Errorf("the row names no site or detector")
		}
	}
	return lanes, nil
}

// openLayout opens a table with its header if that names the columns of a layout,
// and otherwise as a table with no header.
func openLayout(file source.File) (*table.Reader, error) {
	isHeader := func(names []string) bool {
		_, ok := layoutColumnsOf(names)
		return ok
	}
	if t, err := table.Read(file, table.Options{IsHeader: isHeader}); err == nil {
		if isHeader(t.Header.Names) {
			return t, nil
		}
		t.Close()
	}
	return table.Read(file, table.Options{NoHeader: true})
}

type layoutColumns struct{ site, detector, segment, approach int }

func layoutColumnsOf(names []string) (c layoutColumns, ok bool) {
	c = layoutColumns{find(names, siteNames), find(names, detectorNames), find(names, segmentNames), find(names, approachNames)}
	return c, max(c.site, c.detector) != table.Absent && max(c.segment, c.approach) != table.Absent
}

func guessLayoutColumns(rows []table.Row) (layoutColumns, error) {
	named := func(row table.Row) bool { return ParseApproach(row.Cells[1]).Directed }
	switch first := rows[0].Cells; {
	case find(first, slices.Concat(siteNames, detectorNames, segmentNames)) != table.Absent:
		// It is a header, but of something else.
	case len(first) >= 3 && slices.ContainsFunc(rows, named):
		return layoutColumns{0, 2, table.Absent, 1}, nil
	case len(first) == 3:
		return layoutColumns{0, 1, 2, table.Absent}, nil
	case len(first) == 2:
		return layoutColumns{table.Absent, 0, 1, table.Absent}, nil
	}
	return layoutColumns{}, rows[0].Errorf("a table of detectors needs the columns site, detector and segment (or approach), but its first row has %s",
		table.QuoteSome(rows[0].Cells))
}
