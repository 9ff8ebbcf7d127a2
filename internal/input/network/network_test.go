package network

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/internal/testkit/tempfiles"
	"github.com/tailback/tailback/road"
)

const linkHeader = "link_id,from_node_id,to_node_id,directed,length,lanes,free_speed\n"

func TestTwoWayLinksAndUnits(t *testing.T) {
	dir := tempfiles.Folder(t,
		"Link.csv", linkHeader+"0970,a,b,FALSE,2,3,50\n-12#3,b,c,,,,\n",
		"config.csv", "short_length,long_length,speed\nfoot,mile,mph\n")
	net, err := Read(dir, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if want := []string{"0970", "0970:r", "-12#3"}; !slices.Equal(net.SegmentIDs, want) {
		t.Fatalf("segments %q, want %q", net.SegmentIDs, want)
	}
	if !slices.Equal(net.From, []road.Node{0, 1, 1}) || !slices.Equal(net.To, []road.Node{1, 0, 2}) {
		t.Errorf("from %v to %v", net.From, net.To)
	}
	if net.Lengths[1] != 3218.688 || math.Abs(net.FreeSpeeds[1]-80.4672) > 1e-9 || net.Lanes[1] != 3 || net.Space != road.Unplaced {
		t.Errorf("lengths %v, speeds %v, lanes %v, space %v", net.Lengths, net.FreeSpeeds, net.Lanes, net.Space)
	}
}

func TestDegreesAreToldFromAPlane(t *testing.T) {
	for _, c := range []struct {
		name, a, b, length, crs string
		want                    road.Space
	}{
		{"a street", "144.96,-37.81", "144.962,-37.81", "", "", road.Degrees},
		{"a highway", "144,-37", "145,-37", "95000", "", road.Degrees},
		{"declared", "144,-37", "145,-37", "", "EPSG:4326", road.Degrees},
		{"a drawn grid", "0,0", "1,0", "", "", road.Projected},
		{"kilometres", "0,0", "0.2,0", "200", "", road.Projected},
		{"feet", "1523373,1003235", "1523873,1003225", "", "", road.Projected},
		{"swapped", "-37.81,144.96", "-37.81,144.962", "", "4326", road.Projected},
		{"declared as a plane", "0,0", "0.001,0", "", "3735", road.Projected},
	} {
		net, err := Read(tempfiles.Folder(t,
			"link.csv", linkHeader+"1,a,b,true,"+c.length+",,\n",
			"node.csv", "node_id,x_coord,y_coord\na,"+c.a+"\nb,"+c.b,
			"config.csv", "crs\n"+c.crs), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if net.Space != c.want {
			t.Errorf("%s: space %d, want %d", c.name, net.Space, c.want)
		}
	}
}

func TestNetworkFaults(t *testing.T) {
	for _, c := range [][3]string{
		{"link.csv", linkHeader, "has no links"},
		{"link.csv", "id,from,to\n", "link.csv:1: there is no link_id column"},
		{"link.csv", linkHeader + "1,a,b,,,,\n1,b,a,,,,\n", `link.csv:3: segment "1": id is used twice`},
		{"link.csv", linkHeader + "1,a,,,,,\n", "link.csv:2: to_node_id is blank"},
		{"link.csv", linkHeader + "1,a,b,both,,,\n", `link.csv:2: directed is "both"`},
		{"link.csv", linkHeader + "1,a,b,,-5,,\n", `link.csv:2: length is "-5"`},
		{"link.csv", linkHeader + "1,a,b,,,256,\n", "link.csv:2: lanes is 256"},
		{"node.csv", "node_id,x_coord,y_coord\na,1,\n", "node.csv:2: \"1\", \"\" are not a pair"},
		{"node.csv", "node_id,x_coord,y_coord\na,1,1\na,2,2\n", `node.csv:3: node "a" is listed twice`},
		{"config.csv", "long_length\nfurlong\n", `config.csv:2: long_length is "furlong"`},
	} {
		_, err := Read(tempfiles.Folder(t, "link.csv", linkHeader+"1,a,b,,,,\n", c[0], c[1]), Options{})
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want %q", err, c[2])
		}
	}
}

func TestLima(t *testing.T) {
	var notices string
	net, err := Read(need.Shared(t, "data/raw/gmns-lima"), Options{Notice: func(m string) { notices += m }})
	if err != nil {
		t.Fatal(err)
	}
	if net.NumNodes() != 2232 || net.NumSegments() != 6095 || net.Space != road.Projected {
		t.Errorf("%d nodes, %d segments, space %d", net.NumNodes(), net.NumSegments(), net.Space)
	}
	if !strings.Contains(notices, "taken as feet") || math.Abs(net.Lengths[0]-277*0.3048) > 1e-9 {
		t.Errorf("a link of 277 feet is %v m long, with the notices %q", net.Lengths[0], notices)
	}
}
