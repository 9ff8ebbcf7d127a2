// Package remembered holds how the logs of a history were read and joined, so that later
// logs need no flags. A history stores it as JSON, in store.Commit.Inputs.
package remembered

import (
	"encoding/json"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// version changes only if a field changes its meaning. Unknown fields are ignored.
const version = 1

// Inputs are the flags for reading and joining, with the content of the tables that they
// name. A zero field stands for a flag that was not given.
type Inputs struct {
	Columns   map[string]string `json:"columns,omitempty"` // by role
	SpeedUnit string            `json:"speed_unit,omitempty"`
	DateOrder string            `json:"date_order,omitempty"`
	Missing   []string          `json:"missing,omitempty"`
	Sheet     string            `json:"sheet,omitempty"`

	Detectors      []Detector `json:"detectors,omitempty"`
	Sites          []Site     `json:"sites,omitempty"`
	SitesProjected bool       `json:"sites_projected,omitempty"` // if not, they are in degrees
	SnapDistance   float64    `json:"snap_distance,omitempty"`

	// These hold the columns that were chosen by the log's ids too.
	NetworkColumns sites.Columns `json:"network_columns,omitempty"`
	SiteColumns    sites.Columns `json:"site_columns,omitempty"`

	// VolumeStepMillis is the time between the rows of a log whose volumes are counts of the
	// history's count period. It differs from that period if --count-period said so.
	VolumeStepMillis int64 `json:"volume_step_ms,omitempty"`
	// FreeSpeedsFromLog says that a log supplied the free speeds that the network lacked.
	FreeSpeedsFromLog bool `json:"free_speeds_from_log,omitempty"`
}

// Detector is a row of --detectors, as sites.Lane is.
type Detector struct {
	Site     string `json:"site,omitempty"`
	Detector string `json:"detector,omitempty"`
	Segment  string `json:"segment,omitempty"`
	Approach string `json:"approach,omitempty"`
}

// Site is a row of --sites.
type Site struct {
	ID    string     `json:"id"`
	Point *orb.Point `json:"point,omitempty"` // nil if the place is not known
	sites.Station
}

type stored struct {
	Version int `json:"version"`
	Inputs
}

// Encode returns the stored form. Equal Inputs give equal bytes.
func (in Inputs) Encode() ([]byte, error) { return json.Marshal(stored{version, in}) }

// Decode reads what Encode wrote. No bytes give the zero Inputs.
func Decode(data []byte) (Inputs, error) {
	if len(data) == 0 {
		return Inputs{}, nil
	}
	var s stored
	if err := json.Unmarshal(data, &s); err != nil {
		return Inputs{}, fmt.Errorf("the record of how logs are read is damaged: %w", err)
	}
	if s.Version != version {
		return Inputs{}, fmt.Errorf("the record of how logs are read has version %d, and this program reads version %d; use a newer tailback", s.Version, version)
	}
	return s.Inputs, nil
}

// History is the part of a store.History that holds the Inputs.
type History interface {
	Inputs() ([]byte, error)
	Path() string
}

// Of returns what a history remembers.
func Of(h History) (Inputs, error) {
	data, err := h.Inputs()
	if err != nil {
		return Inputs{}, err
	}
	in, err := Decode(data)
	if err != nil {
		return Inputs{}, fmt.Errorf("%s: %w", h.Path(), err)
	}
	return in, nil
}

// SetDetectors replaces the table of detectors.
func (in *Inputs) SetDetectors(lanes []sites.Lane) {
	in.Detectors = nil
	for _, lane := range lanes {
		in.Detectors = append(in.Detectors, Detector(lane))
	}
}

// SetSites replaces the table of sites.
func (in *Inputs) SetSites(all []sites.Site, space road.Space) {
	in.Sites, in.SitesProjected = nil, space == road.Projected
	for _, s := range all {
		site := Site{ID: s.ID, Station: s.Station}
		if road.Placed(s.Point) {
			site.Point = &s.Point
		}
		in.Sites = append(in.Sites, site)
	}
}

// JoinOptions returns how detectors are joined to segments, with no measure set.
func (in Inputs) JoinOptions() join.Options {
	o := join.Options{SnapDistance: in.SnapDistance}
	for _, d := range in.Detectors {
		o.Layout = append(o.Layout, sites.Lane(d))
	}
	for _, s := range in.Sites {
		site := sites.Site{ID: s.ID, Point: road.Nowhere(), Station: s.Station}
		if s.Point != nil {
			site.Point = *s.Point
		}
		o.Sites, o.SitesSpace = append(o.Sites, site), road.Degrees
	}
	if in.SitesProjected {
		o.SitesSpace = road.Projected
	}
	return o
}
