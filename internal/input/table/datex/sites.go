package datex

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unique"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/gis/projection"
	"github.com/tailback/tailback/internal/input/table/tree"
)

// SiteColumns are the columns of a table of sites.
var SiteColumns = []string{"site", "name", "longitude", "latitude", "lanes"}

// siteRecords are the elements that describe a site or a location, in versions 1 to 3.
var siteRecords = []string{
	"measurementSiteRecord", "measurementSite", "predefinedLocation", "predefinedLocationContainer", "predefinedLocationReference",
}

// Sites says, for each site, where it is and what its values are of.
type Sites map[string]site

type site struct {
	longitude, latitude string
	streams             map[string]stream // by the index of a value
}

// stream is the traffic that a value describes.
type stream struct {
	lane  unique.Handle[string] // "" if it is not stated
	class unique.Handle[string] // of vehicle; "" for all
}

func streamOf(lane, vehicles *element) stream {
	class := strings.TrimSpace(string(vehicles.texts(nil)))
	if class == "anyVehicle" {
		class = ""
	}
	return stream{unique.Make(strings.TrimSpace(string(lane.texts(nil)))), unique.Make(class)}
}

// Add reads the sites of a document.
func (s Sites) Add(d tree.Document) error {
	return eachRecord(d, slices.Concat(dataRecords, siteRecords), func(record *element) error {
		return eachSite(record, func(id string, e *element) error {
			one := site{streams: map[string]stream{}}
			one.longitude, one.latitude = placeOf(e)
			for _, c := range e.all("measurementSpecificCharacteristics") {
				one.streams[c.child("index")] = streamOf(c.find("specificLane"), c.find("specificVehicleCharacteristics", "vehicleType"))
			}
			s[id] = one
			return nil
		})
	})
}

// SiteRows calls visit with the SiteColumns of each site in a document.
func SiteRows(d tree.Document, visit func(line int, cells []string) error) error {
	return eachRecord(d, slices.Concat(dataRecords, siteRecords), func(record *element) error {
		return eachSite(record, func(id string, e *element) error {
			longitude, latitude := placeOf(e)
			name := e.find("measurementSiteName", "predefinedLocationName").value("value")
			return visit(e.line, []string{id, name, longitude, latitude, e.child("measurementSiteNumberOfLanes")})
		})
	})
}

// eachSite visits a record if it is a site, and the sites that are grouped in it.
func eachSite(e *element, visit func(id string, e *element) error) error {
	if isData(e) {
		return nil
	} else if id := e.child("id"); id != "" {
		if err := visit(id, e); err != nil {
			return err
		}
	}
	for _, member := range e.all(siteRecords...) {
		if err := eachSite(member, visit); err != nil {
			return err
		}
	}
	return nil
}

var epsgCode = regexp.MustCompile(`(?i)epsg.*?(\d+)$`)

// placeOf returns the point that a location is shown at, or else the first that it has.
func placeOf(e *element) (longitude, latitude string) {
	point := cmp.Or(e.find("locationForDisplay", "coordinatesForDisplay"), e.find("from"), e)
	if latitude := point.find("latitude").value(); latitude != "" {
		return point.find("longitude").value(), latitude
	}
	line := e.find("gmlLineString")
	numbers := strings.Fields(line.find("posList").value())
	if len(numbers) < 2 {
		return "", ""
	}
	a, _ := strconv.ParseFloat(numbers[0], 64) // what is no number is no place
	b, _ := strconv.ParseFloat(numbers[1], 64)
	if max(a, -a) <= 90 && max(b, -b) <= 180 {
		return numbers[1], numbers[0] // GML has the latitude first
	}
	if match := epsgCode.FindStringSubmatch(line.child("srsName")); match != nil {
		code, _ := strconv.Atoi(match[1])
		if toDegrees := projection.Parse(projection.WKTOf(code)).ToDegrees; toDegrees != nil {
			p := toDegrees(orb.Point{a, b})
			return format(p[0], 7), format(p[1], 7)
		}
	}
	return "", ""
}
