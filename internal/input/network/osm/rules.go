package osm

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/tailback/tailback/internal/input/network/carto"
)

type tags map[string]string

// rules are what a way's tags mean to a car.
type rules struct {
	name           string
	along, against direction
}

type direction struct {
	open  bool
	lanes uint8
	speed float64 // km/h
}

// classSpeeds lists the drivable classes, with the km/h of a road that has no limit.
var classSpeeds = map[string]float64{
	"motorway": 110, "motorway_link": 60, "trunk": 90, "trunk_link": 50,
	"primary": 60, "primary_link": 40, "secondary": 50, "secondary_link": 40,
	"tertiary": 50, "tertiary_link": 30, "unclassified": 40, "road": 40,
	"residential": 30, "service": 20, "living_street": 10,
}

// ruleReader reads the tags of ways, and counts those that deserve a notice.
type ruleReader struct {
	firstRules               bool // see carto.Options
	invalidSpeed, reversible carto.Tally
}

func (p *ruleReader) rulesOf(id int64, t tags) rules {
	usual := classSpeeds[t["highway"]]
	if usual == 0 || t["area"] == "yes" || t["impassable"] == "yes" || t["service"] == "emergency_access" {
		return rules{}
	}
	if oneWay(t) == "reversible" && !p.firstRules {
		p.reversible.Add(strconv.FormatInt(id, 10))
		return rules{}
	}
	along, against := directions(t)
	read := func(open bool, side string) direction {
		if !open || !p.allowsCars(t, side) {
			return direction{}
		}
		lanes, err := strconv.ParseUint(t["lanes"+side], 10, 8)
		if err != nil {
			if lanes, err = strconv.ParseUint(t["lanes"], 10, 8); err != nil {
				lanes = 0
			} else if along && against {
				lanes = max(lanes/2, 1)
			}
		}
		return direction{true, uint8(lanes), cmp.Or(p.speedOf(t, side), usual)}
	}
	return rules{cmp.Or(t["name"], t["ref"]), read(along, ":forward"), read(against, ":backward")}
}

// allowsCars goes by the most specific access tag. In a list, one value that
// admits the public is enough.
func (p *ruleReader) allowsCars(t tags, side string) bool {
	for _, key := range []string{"motorcar", "motor_vehicle", "vehicle", "access"} {
		values := cmp.Or(t[key+side], t[key])
		if values == "" {
			continue
		}
		for value := range strings.SplitSeq(values, ";") {
			switch strings.TrimSpace(value) {
			case "no", "private", "agricultural", "forestry", "emergency", "delivery", "psv", "bus", "taxi", "military", "permit":
			case "restricted", "official":
				if p.firstRules {
					return true
				}
			default:
				return true
			}
		}
		return false
	}
	return true
}

func oneWay(t tags) string {
	return cmp.Or(t["oneway:motorcar"], t["oneway:motor_vehicle"], t["oneway:vehicle"], t["oneway"])
}

func directions(t tags) (along, against bool) {
	switch oneWay(t) {
	case "yes", "true", "1":
		return true, false
	case "-1", "reverse":
		return false, true
	case "no", "false", "0", "alternating", "reversible":
		return true, true
	}
	return true, t["highway"] != "motorway" && t["junction"] != "roundabout" && t["junction"] != "circular"
}
