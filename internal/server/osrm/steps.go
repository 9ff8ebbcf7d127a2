package osrm

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"github.com/tailback/tailback/road"
)

// step is a maneuver, and the road that follows it.
type step struct {
	cost
	Name          string         `json:"name"`
	Mode          string         `json:"mode"`
	DrivingSide   string         `json:"driving_side"` // a network does not say, so it is OSRM's default
	Geometry      any            `json:"geometry"`
	Maneuver      maneuver       `json:"maneuver"`
	Intersections []intersection `json:"intersections"`
}

type maneuver struct {
	Type          string    `json:"type"`
	Modifier      string    `json:"modifier,omitempty"`
	Location      orb.Point `json:"location"`
	BearingBefore int       `json:"bearing_before"`
	BearingAfter  int       `json:"bearing_after"`
}

// intersection has only the roads by which the route comes and goes.
type intersection struct {
	Location orb.Point `json:"location"`
	Bearings []int     `json:"bearings"`
	Entry    []bool    `json:"entry"`
	In       *int      `json:"in,omitempty"`
	Out      *int      `json:"out,omitempty"`
}

// A change of direction is a turn from this many degrees on. This angle and those
// in modifier were set by judgement, not measured.
const turnAngle = 60

// directions starts a step wherever the road's name changes, and where the route
// turns from one segment into the next.
func (r *Request) directions(net *road.Network, pieces []piece) (steps []step) {
	m, start := maneuver{Type: "depart", BearingAfter: bearing(net, pieces[0])}, 0
	for i := 1; i < len(pieces); i++ {
		before, after := bearing(net, pieces[i-1]), bearing(net, pieces[i])
		angle := (after-before+540)%360 - 180
		if pieces[i-1].from == pieces[i-1].to || pieces[i].from == pieces[i].to {
			angle = 0
		}
		kind := "new name"
		if pieces[i].enters && max(angle, -angle) >= turnAngle {
			kind = "turn"
		} else if pieces[i].name == pieces[i-1].name {
			continue
		}
		steps = append(steps, r.step(m, pieces[start:i]))
		m, start = maneuver{Type: kind, Modifier: modifier(angle), BearingBefore: before, BearingAfter: after}, i
	}
	last := pieces[len(pieces)-1]
	end := []piece{{from: last.to, to: last.to, name: last.name}}
	return append(steps, r.step(m, pieces[start:]), r.step(maneuver{Type: "arrive", BearingBefore: bearing(net, last)}, end))
}

func (r *Request) step(m maneuver, pieces []piece) step {
	var metres, seconds float64
	for _, p := range pieces {
		metres, seconds = metres+p.metres, seconds+p.seconds
	}
	m.Location = location(pieces[0].from)
	at := intersection{Location: m.Location}
	if m.Type != "depart" {
		at.In, at.Bearings, at.Entry = new(0), []int{(m.BearingBefore + 180) % 360}, []bool{m.Type == "arrive"}
	}
	if m.Type != "arrive" {
		at.Out = new(len(at.Bearings))
		at.Bearings, at.Entry = append(at.Bearings, m.BearingAfter), append(at.Entry, true)
	}
	return step{newCost(metres, seconds), pieces[0].name, "driving", "right", r.geometry(lineOf(pieces)), m, []intersection{at}}
}

// bearing is in degrees clockwise from north, from 0 to 359.
func bearing(net *road.Network, p piece) int {
	degrees := math.Atan2(p.to[0]-p.from[0], p.to[1]-p.from[1]) * 180 / math.Pi
	if net.Space == road.Degrees {
		degrees = geo.Bearing(p.from, p.to)
	}
	return (int(math.Round(degrees)) + 360) % 360
}

// modifier names a change of bearing, which is positive to the right.
func modifier(angle int) string {
	side := "right"
	if angle < 0 {
		side, angle = "left", -angle
	}
	switch {
	case angle < 20:
		return "straight"
	case angle < turnAngle:
		return "slight " + side
	case angle < 140:
		return side
	case angle < 175:
		return "sharp " + side
	default:
		return "uturn"
	}
}
