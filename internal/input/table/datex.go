package table

import (
	"fmt"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table/datex"
	"github.com/tailback/tailback/internal/input/table/tree"
)

// The values of Reader.Format for DATEX II. Its data has speeds in km/h and volumes per hour.
const (
	DATEXData  = "DATEX II"
	DATEXSites = "DATEX II site table"
)

// SiteTables returns the sites of those files that are DATEX II site tables.
func SiteTables(files []source.File) (datex.Sites, error) {
	sites := datex.Sites{}
	for _, f := range files {
		if head, _ := f.Head(); xmlStart.MatchString(head) && datex.HasSites(head) { // reading the file as a log reports any error
			if err := sites.Add((&document{file: f, walk: tree.WalkXML}).read); err != nil {
				return nil, err
			}
		}
	}
	return sites, nil
}

// readDATEX reads the readings of a document, or its sites if it has no readings or the
// caller wants sites.
func (d *document) readDATEX(head string, o Options) (*Reader, error) {
	var sites datex.Sites
	var data *datex.Table
	var err error
	hasSites := datex.HasSites(head)
	if o.Sites != nil {
		sites, err = o.Sites()
	}
	if err == nil && hasSites && o.accepts(datex.SiteColumns) {
		err = datex.SiteRows(d.read, func(int, []string) error { return nil }) // to find any fault first
	} else if err == nil {
		data, err = datex.Survey(d.read, sites)
	}
	switch {
	case err != nil:
		return nil, err
	case data != nil:
		r, err := d.reader(DATEXData, data.Columns, data.Rows, o)
		for i := 0; err == nil && i < len(data.Warnings); i++ {
			r.warnings.addf("%s: %s", d.file.Name, data.Warnings[i])
		}
		return r, err
	case hasSites:
		return d.reader(DATEXSites, datex.SiteColumns, func(visit func(int, []string) error) error { return datex.SiteRows(d.read, visit) }, o)
	}
	return nil, fmt.Errorf("%s: %w: it is DATEX II with no speeds, flows, occupancies, densities or travel times, and no sites; "+
		"situations, statuses and weather are not read", d.file.Name, ErrNotTable)
}
