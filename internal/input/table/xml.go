package table

import (
	"fmt"
	"regexp"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table/datex"
	"github.com/tailback/tailback/internal/input/table/tree"
)

var (
	// A table may have a header such as <time>,<id>, so XML must show more than one tag.
	xmlStart = regexp.MustCompile(`^\s*(<\?xml|<!--|<!DOCTYPE|<!doctype|<[\pL_](?s:.*)(</|/>|>\s*<|="))`)
	xmlRoot  = regexp.MustCompile(`^\s*(?s:(?:<\?.*?\?>|<!--.*?-->|<![A-Za-z][^>]*>)\s*)*<(?:[\w.-]+:)?([\w.-]+)`)
	webPage  = regexp.MustCompile(`(?i)^(html|head|body|title|h1|table|div|meta|script)$`)
)

// otherXML says what to do with XML that holds no records of readings, by its outermost element.
var otherXML = map[string]string{
	"Workbook": "an Excel 2003 XML workbook; save it as .xlsx or CSV",
	"kml":      "KML; convert it to GeoJSON or CSV, as with ogr2ogr",
	"gpx":      "GPX; convert it to GeoJSON or CSV, as with ogr2ogr",
	"svg":      "an SVG picture; export the data as CSV",
	"schema":   "an XML schema; give the data that it describes",
	"osm":      "OpenStreetMap XML; give it as --network",
	"net":      "a SUMO network; give it as --network",
}

func readXML(f source.File, head string, o Options) (*Reader, error) {
	if root := xmlRoot.FindStringSubmatch(head); root != nil {
		if webPage.MatchString(root[1]) && (root[1] != "table" || htmlRow.MatchString(head)) {
			return nil, fmt.Errorf("%s: %w but an HTML page; download the data itself, or save its table as CSV", f.Name, ErrNotTable)
		} else if other := otherXML[root[1]]; other != "" {
			return nil, fmt.Errorf("%s: %w but %s", f.Name, ErrNotTable, other)
		}
	}
	d := &document{file: f, walk: tree.WalkXML}
	if datex.Is(head) {
		return d.readDATEX(head, o)
	}
	records, err := d.findRecords(o)
	if err != nil {
		return nil, err
	} else if records == nil {
		return nil, fmt.Errorf("%s: %w: the XML has no records", f.Name, ErrNotTable)
	}
	return d.readRecords("XML", records, o)
}

var htmlRow = regexp.MustCompile(`(?i)<tr[\s>]`)
