package sites

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/road"
)

func file(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestRead(t *testing.T) {
	for content, want := range map[string]string{
		"site,longitude,latitude\n0970,145.5,-37.5\n2,,\n3,0,0\n":      "[{0970 [145.5 -37.5]} {2 [NaN NaN]} {3 [NaN NaN]}] 1",
		"index,Sensor_ID,LAT,LON\n0,77,34.5,-118.5\n":                  "[{77 [-118.5 34.5]}] 1",
		"Signals of 2024\n\nSITE_NO;Latitude;Longitude\n7;53,5;-6,5\n": "[{7 [-6.5 53.5]}] 1",
		"id,x,y\na,320000,5810000\nb,0,0\n":                            "[{a [320000 5.81e+06]} {b [0 0]}] 2",
		"site,longitude,latitude\n1,-37.5,145.5\n":                     "table.csv:2: longitude -37.5 and latitude 145.5 are off the globe",
		"site,x,y\n1,east,4\n":                                         `table.csv:2: "east" and "4" are not coordinates`,
		"site,x,y\n,1,4\n":                                             "table.csv:2: the site has no id",
		"id,WKT\na,POINT Z (8.5 49.5 0)\n":                             "[{a [8.5 49.5]}] 1",
		"id,geo_point_2d\na,\"49.5, 8.5\"\n":                           "[{a [8.5 49.5]}] 1",
		"id,Länge,Breite\na,12,3\n":                                    "none is recognised for longitude, latitude",
		"site,name\n1,High St\n":                                       "needs the columns site, longitude and latitude",
	} {
		sites, space, err := Read(file(t, content), func(m string) { t.Log(m) })
		var places []any
		for _, s := range sites {
			places = append(places, fmt.Sprintf("{%s %v}", s.ID, s.Point))
		}
		if got := fmt.Sprint(places, space, err); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", content, got, want)
		}
	}
}

func TestReadLayout(t *testing.T) {
	for content, want := range map[string]string{
		"Segment,Site,Detector\na,7,1\n":     "[{7 1 a }]",
		"7,1,a\n7,2,b\n":                     "[{7 1 a } {7 2 b }]",
		"d1,a\nd2,b\n":                       "[{ d1 a } { d2 b }]",
		"site,link_id\n7,a\n":                "[{7  a }]",
		"7,HIGH ST N OF PARK RD,1,LEFT,55\n": "[{7 1  HIGH ST N OF PARK RD}]",
		"site,detector,colour\n7,1,red\n":    "table.csv:1: a table of detectors needs",
		"site,detector,segment\n,,a\n":       "table.csv:2: the row names no site or detector",
	} {
		lanes, err := ReadLayout(file(t, content), func(m string) { t.Log(m) })
		if got := fmt.Sprint(lanes, err); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", content, got, want)
		}
	}
}

func TestPublicSites(t *testing.T) {
	sites, space, err := Read(need.Shared(t, "data/raw/scats/victoria-sites.csv"), func(m string) { t.Log(m) })
	if err != nil || len(sites) != 4226 || space != road.Degrees || sites[0].ID != "0" {
		t.Errorf("%d sites in space %v, %v", len(sites), space, err)
	}
}

func TestPlain(t *testing.T) {
	for id, want := range map[string]string{
		"0970": "970", "12.0": "12", "000": "0", "12.10": "12.10", "-12#3": "-12#3", "0a": "0a", ".0": ".0", "": "",
		"09007199254740993123": "9007199254740993123",
	} {
		if got := Plain(id); got != want {
			t.Errorf("Plain(%q) = %q, want %q", id, got, want)
		}
	}
}

var approaches = map[string]Approach{
	"HIGH_ST NE of PARK_RD":           {"HIGH ST", "PARK RD", true, 45},
	"NORTH RD  W OF EAST BOUNDARY RD": {"NORTH RD", "EAST BOUNDARY RD", true, 270},
	"Mill Rd south-east of the Ring":  {"MILL RD", "THE RING", true, 135},
	"MILL_RD S of RING_W_BD":          {"MILL RD", "RING W BD", true, 180},
	"Mill Rd northbound":              {"MILL RD", "", true, 180},
	"WB":                              {"", "", true, 90},
	"west":                            {"", "", true, 270},
	"SA-291":                          {Road: "SA-291"},
	"ISLE OF DOGS":                    {Road: "ISLE OF DOGS"},
}

func TestParseApproach(t *testing.T) {
	for name, want := range approaches {
		if got := ParseApproach(name); got != want {
			t.Errorf("%q gives %+v, want %+v", name, got, want)
		}
	}
}

func FuzzParseApproach(f *testing.F) {
	for name := range approaches {
		f.Add(name)
	}
	f.Fuzz(func(t *testing.T, name string) {
		if a := ParseApproach(name); a.Side < 0 || a.Side >= 360 {
			t.Errorf("%q is on side %v", name, a.Side)
		}
		if once := Plain(name); Plain(once) != once {
			t.Errorf("%q has two plain spellings", name)
		}
	})
}

func FuzzTables(f *testing.F) {
	f.Add("site,longitude,latitude\n1,145,-37\n")
	f.Add("site,detector,segment\n1,2,a\n")
	f.Add("7,HIGH ST N OF PARK RD,1,LEFT\n8\n")
	f.Fuzz(func(t *testing.T, content string) {
		path := file(t, content)
		if sites, _, err := Read(path, func(m string) { t.Log(m) }); err == nil && len(sites) == 0 {
			t.Error("no sites and no error")
		}
		if lanes, err := ReadLayout(path, func(m string) { t.Log(m) }); err == nil && len(lanes) == 0 {
			t.Error("no detectors and no error")
		}
	})
}
