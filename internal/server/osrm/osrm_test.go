package osrm

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/road"
)

// corner is two one-way streets of 1,000 m and 100 s each: east, and then north.
func corner(t *testing.T) *route.View {
	b := road.NewBuilder()
	nodes := []road.Node{b.Node("11"), b.Node("12"), b.Node("13")}
	for i, p := range []orb.Point{{0, 0}, {0.01, 0}, {0.01, 0.01}} {
		b.Place(nodes[i], p)
	}
	for _, link := range []road.Link{
		{ID: "e", Name: "East St", From: nodes[0], To: nodes[1], Bends: orb.LineString{{0.0025, 0}}},
		{ID: "n", Name: "North St", From: nodes[1], To: nodes[2]},
	} {
		link.Length, link.FreeSpeed = 1000, 36
		if _, err := b.Add(link); err != nil {
			t.Fatal(err)
		}
	}
	view, err := route.New(b.Build(road.Degrees)).At(route.Conditions{}, route.Exact)
	if err != nil {
		t.Fatal(err)
	}
	return view
}

// ask returns the answer to service/coordinates?query as JSON, or its code and message.
func ask(t *testing.T, target string) string {
	service, rest, _ := strings.Cut(target, "/")
	coordinates, query, _ := strings.Cut(rest, "?")
	r, err := Parse(Service(service), coordinates, query)
	var answer *Answer
	if err == nil {
		answer, err = r.Answer(corner(t))
	}
	if refused, ok := errors.AsType[*Error](err); ok {
		return refused.Code + " " + refused.Error()
	}
	text, failure := json.Marshal(answer)
	if err := errors.Join(err, failure); err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestAnswers(t *testing.T) {
	const whole, three = "route/0,0;0.01,0.01", "0,0;0.005,0.0001;0.01,0.01"
	for _, c := range [][]string{
		{whole + ".json", `"code":"Ok","tick":null`, `"distance":2000,"duration":200,"weight":200`, `"geometry":"???o}@o}@?"`, `"steps":[],"segments":["e","n"]`, `"hint":""`},
		{whole + "?geometries=polyline6", `"geometry":"???_pR_pR?"`},
		{whole + "?geometries=geojson", `{"type":"LineString","coordinates":[[0,0],[0.01,0],[0.01,0.01]]}`},
		{whole + "?geometries=geojson&overview=full", `[[0,0],[0.0025,0],[0.01,0],[0.01,0.01]]`},
		{whole + "?overview=false&skip_waypoints=true", `"weight_name":"duration","legs"`, `["e","n"]}]}]}`},
		{whole + "?annotations=true", `"distance":[250,750,1000],"duration":[25,75,100],"metadata":{"datasource_names":["tailback"]},"nodes":[11,0,12,13],"speed":[10,10,10]`},
		{whole + "?annotations=speed,duration", `"annotation":{"duration":[25,75,100],"speed":[10,10,10]}`},
		{whole + "?steps=true", `"summary":"East St, North St"`, `"type":"depart"`, `"type":"arrive"`, `"bearings":[270,0],"entry":[false,true],"in":0,"out":1`,
			`{"type":"turn","modifier":"left","location":[0.01,0],"bearing_before":90,"bearing_after":0}`},
		{whole + "?alternatives=false&steps=false&hints=;&bearings=;&continue_straight=true&generate_hints=false&radiuses=0;", `"distance":0}]}`},
		{"route/" + three + "?annotations=duration", `"duration":200,`, `{"duration":[25,25]}`, `{"duration":[50,100]}`, `{"name":"East St","location":[0.005,0],"distance":11.1`},
		{"route/0.005,0;0.005,0?geometries=geojson&steps=true", `"duration":0,`, `"jams":[],"weight_name":"duration","geometry":{"type":"LineString","coordinates":[[0.005,0],[0.005,0]]}`},
		{"route/polyline(??o}@o}@).json?overview=false", `"duration":200,`, `"duration","legs"`},
		{"route/polyline6(??_pR_pR)", `"duration":200,`},
		{"table/" + three, `"durations":[[0,50,200],[null,0,150],[null,null,0]],"sources"`},
		{"table/" + three + "?sources=1&destinations=2;0&annotations=distance", `"tick":null,"distances":[[1500,null]],"sources":[{"name":"East St","location":[0.005,0]`},

		{"route/0.01,0.01;0,0", "NoRoute no road leads from coordinate 0 to coordinate 1"},
		{"route/" + three + "?radiuses=;10;", "NoSegment coordinate 1"},
		{"table/" + three + "?radiuses=0;0;0", "NoSegment coordinate 1"},
		{"route/0,0" + strings.Repeat(";0,0", maxPoints), "TooBig coordinates: 501"},
		{"table/0,0" + strings.Repeat(";0,0", 250), "TooBig 63001 pairs"},
		{"route/0,0", "InvalidQuery coordinates: give at least two"},
		{"route/0,0;NaN,0", `InvalidQuery coordinates: "NaN,0"`},
		{"route/0,0;0,91", "InvalidQuery coordinates: 0,91"},
		{"route/polyline(o}@)", "InvalidQuery coordinates: the polyline is malformed"},
		{"route/polyline(o}@", "InvalidQuery coordinates: the polyline must end"},
		{whole + ".flatbuffers", "InvalidQuery format"},
	} {
		got := ask(t, c[0])
		for _, want := range c[1:] {
			if !strings.Contains(got, want) {
				t.Errorf("%.80s: no %s in\n%s", c[0], want, got)
			}
		}
	}
}

func TestOptionsAreRefusedByName(t *testing.T) {
	for service, queries := range map[string]string{
		"route": "alternatives=yes alternatives=-1 bearings=0,20;; hints=abc;; exclude=toll approaches=curb;; snapping=any waypoints=0;2 " +
			"continue_straight=true sources=0 geometries=wkt overview=some annotations=lanes steps=1 steps=true&steps=true radiuses=5 radiuses=-1;;",
		"table": "steps=true sources=3 destinations= annotations=true fallback_speed=5 scale_factor=2 fallback_coordinate=snapped",
	} {
		for query := range strings.FieldsSeq(queries) {
			name, _, _ := strings.Cut(query, "=")
			if got := ask(t, service+"/0,0;0,0;0,0?"+query); !strings.HasPrefix(got, "InvalidQuery "+name+": ") {
				t.Errorf("%s with %s: %.100s", service, query, got)
			}
		}
	}
}

func TestAnAnswerSaysWhatWasAssumed(t *testing.T) {
	b := road.NewBuilder()
	from, to := b.Node("a"), b.Node("b")
	b.Place(from, orb.Point{0, 0})
	b.Place(to, orb.Point{0.01, 0})
	_, added := b.Add(road.Link{ID: "s", From: from, To: to, Length: 1000})
	view, viewed := route.New(b.Build(road.Degrees)).At(route.Conditions{}, route.Exact)
	r, parsed := Parse(Table, "0,0;0.01,0", "")
	if err := errors.Join(added, viewed, parsed); err != nil {
		t.Fatal(err)
	}
	if a, err := r.Answer(view); err != nil || !strings.Contains(strings.Join(a.Notes, " "), "no free speed") {
		t.Errorf("got %+v, %v", a, err)
	}
}

// The example in Google's description of the format.
func TestPolylinesHaveLatitudeFirst(t *testing.T) {
	const encoded = "_p~iF~ps|U_ulLnnqC_mqNvxq`@"
	r, err := Parse(Route, "polyline("+encoded+")", "")
	if err != nil {
		t.Fatal(err)
	}
	same := func(a, b orb.Point) bool { return location(a) == b }
	if !slices.EqualFunc(r.points, []orb.Point{{-120.2, 38.5}, {-120.95, 40.7}, {-126.453, 43.252}}, same) || r.geometry(r.points) != encoded {
		t.Errorf("read %v, and wrote %v", r.points, r.geometry(r.points))
	}
}
