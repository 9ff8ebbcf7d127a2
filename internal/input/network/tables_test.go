package network

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/road"
)

func tableFile(tb testing.TB, content string) string {
	path := filepath.Join(tb.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		tb.Fatal(err)
	}
	return path
}

// successors lists each segment with its name, metres, km/h and the segments that follow it.
func successors(net *road.Network) string {
	var lines []string
	for s, id := range net.SegmentIDs {
		var next []string
		for other, from := range net.From {
			if from == net.To[s] {
				next = append(next, net.SegmentIDs[other])
			}
		}
		lines = append(lines, fmt.Sprintf("%s %q %.0f %.0f %v", id, net.Names[s], net.Lengths[s], net.FreeSpeeds[s], next))
	}
	return strings.Join(lines, "; ")
}

func TestTablesOfLinksAndStations(t *testing.T) {
	for _, c := range []struct {
		name, content, want string
		options             Options
	}{
		{name: "stations by postmile, with a ramp and a lane of its own", content: `ID,Fwy,Dir,State_PM,Abs_PM,Latitude,Longitude,Type,Lanes
w1,99,W,R1,10,40,-90,ML,3
e2,99,E,R2,11,40,-89.981,ML,3
ramp,99,E,R2,11,40,-89.981,OR,1
pool,99,E,R2,11,40,-89.981,HV,1
e1,99,E,R1,10,40,-90,ML,3
w2,99,W,R2,11,40,-89.981,ML,3
e3,99,E,.1,13,40,-89.943,ML,3
`, want: `w2 "99 W" 805 0 [w1]; w1 "99 W" 805 0 []; e1 "99 E" 805 0 [e2]; e2 "99 E" 2414 0 [e3]; e3 "99 E" 1609 0 []; ramp "99 E OR" 0 0 []; pool "99 E HV" 0 0 []`},
		{name: "postmiles that fall to the north, in kilometres", content: "id,road,dir,postmile,lat,lon\na,A1,N,2,50,8\nb,A1,N,1,50.009,8\n",
			want: `a "A1 N" 500 0 [b]; b "A1 N" 500 0 []`},
		{name: "stations by coordinates, with a long gap", content: "id,road,dir,lat,lon\na,A1,S,50,8\nc,A1,S,50.018,8\nb,A1,S,50.009,8\nfar,A1,S,51,8\n",
			want: `c "A1 S" 501 0 [b]; b "A1 S" 1002 0 [a]; a "A1 S" 501 0 []; far "A1 S" 0 0 []`},
		{name: "named station columns", content: "Nr,Weg,Richting,Hm km\na,A1,E,1\nb,A1,E,3\n", want: `a "A1 E" 1000 0 [b]`,
			options: Options{SiteColumns: sites.Columns{"site": "Nr", "road": "Weg", "direction": "3", "postmile": "Hm km"}}},
		{name: "pairs of readers whose coordinates differ a little", content: `POINT_1_STREET,POINT_1_NAME,POINT_2_NAME,POINT_1_LAT,POINT_1_LNG,POINT_2_LAT,POINT_2_LNG,REPORT_ID,DISTANCE_IN_METERS,_id
Alder,71,72,56,10,56.01,10,9001,1200,1
Birch,72,73,56.0101,10.0002,56.01,10.02,9002,1300,2
`, want: `9001 "Alder" 1200 0 [9002]; 9002 "Birch" 1300 0 []`, options: Options{Log: sites.Log{IDs: []string{"9001", "9002"}}}},
		{name: "a gap within an intersection", content: "tmc,start_lat,start_lon,end_lat,end_lon,miles,speed_limit\na,40,-90,40.007,-90,0.5,50\nb,40.0072,-90,40.0144,-90,0.5,\n",
			want: `a "" 805 80 [b]`},
		{name: "WKT, with cross streets and readings", content: "id,from,to,speed,wkt\na,Elm,Oak,9,\"LINESTRING (8 49,8 49.01)\"\nb,Oak,Ash,9,\"LINESTRING (8.005 49.01,8.005 49.02)\"\n",
			want: `a "" 1113 0 []`},
		{name: "decimal commas, and a link with no place", content: "id;x1;y1;x2;y2;length_km\nb;NA;NA;NA;NA;1\na;8;49;8;49,01;1,25\n", want: `a "" 1250 0 []`},
		{name: "an encoded polyline", content: "id,polyline\na,_}hjH_oyo@o}@?\n", want: `a "" 1113 0 []`},
		{name: "named nodes and no geometry", content: "Nr,Von,Nach,Km,V\na,1,2,1.5,60\nb,2,3,2,70\n", want: `a "" 1500 60 [b]; b "" 2000 70 []`,
			options: Options{Columns: sites.Columns{"id": "Nr", "from": "Von", "to": "Nach", "length": "Km", "free-speed": "V"}}},
		{name: "a bad line", content: "id,wkt\na,\"LINESTRING (8 49,8 49.01)\"\nb,north\n", want: `table.csv:3: the geometry "north" is not a line`},
		{name: "a column that is not there", content: "id,wkt\na,\n", want: `there is no column "Code" for id`, options: Options{Columns: sites.Columns{"id": "Code"}}},
	} {
		net, err := Read(tableFile(t, c.content), c.options)
		got := fmt.Sprint(err)
		if err == nil {
			got = successors(net)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

// The links beside the stations were chained by other means. Stations at one place have no
// order, so places are compared.
func TestChainsOfRealStations(t *testing.T) {
	all, _, err := sites.Read(need.Shared(t, "data/weeks/los-angeles/stations.csv"), func(string) {})
	if err != nil {
		t.Fatal(err)
	}
	places := map[string]string{}
	for _, s := range all {
		places[s.ID] = fmt.Sprint(s.Road, s.Direction, s.Point)
	}
	steps := func(file string) (found []string) {
		net, err := Read(need.Shared(t, "data/weeks/los-angeles/"+file), Options{})
		if err != nil {
			t.Fatal(err)
		}
		for a, id := range net.SegmentIDs {
			if b := slices.Index(net.From, net.To[a]); b >= 0 {
				found = append(found, places[id]+" to "+places[net.SegmentIDs[b]])
			}
		}
		return found
	}
	got, want := steps("stations.csv"), steps("link.csv")
	missing := slices.DeleteFunc(slices.Clone(want), func(step string) bool { return slices.Contains(got, step) })
	t.Logf("%d steps, and %d in link.csv", len(got), len(want))
	if len(want) == 0 || len(missing) > 0 {
		t.Errorf("of %d steps, these are missing: %v", len(want), missing)
	}
}

func FuzzTables(f *testing.F) {
	f.Add("id,link_points,length\na,\"40.7,-73.9 40.71,-73.9\",1\nb,_}hjH_oyo@o}@?,2\n")
	f.Add("id,road,dir,postmile,lat,lon\na,A1,N,2,50,8\nb,A1,N,,50.009,8\nc,A1,N,3,,\n")
	f.Add("id,x1,y1,x2,y2\na,8,49,8,49.01\nb,8,49.0101,8,49.02\n")
	f.Fuzz(func(t *testing.T, content string) {
		net, err := Read(tableFile(t, content), Options{Log: sites.Log{IDs: []string{"a", "1"}, IDColumn: "id"}})
		if err == nil && net.NumSegments() == 0 {
			t.Error("a network has no segments")
		}
	})
}
