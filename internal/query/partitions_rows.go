package query

import (
	"fmt"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/analysis/places"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
)

// extras are what the parameter with adds to the rows of partitions.
type extras struct{ name, gates, flow, outline bool }

func (e *extras) parameter() param.Parameter {
	return param.Text("with", "add these `details`: name, gates and flow as columns, and outline as the geometry of GeoJSON or a field of JSON", func(text string) error {
		for word := range strings.SplitSeq(text, ",") {
			chosen := map[string]*bool{"name": &e.name, "gates": &e.gates, "flow": &e.flow, "outline": &e.outline}[strings.TrimSpace(word)]
			if chosen == nil {
				return fmt.Errorf("%q is not a detail of a partition; choose from name, gates, flow and outline", word)
			}
			*chosen = true
		}
		return nil
	})
}

func (e *extras) columns(format output.Format, u places.Units) []string {
	return chooseExtras(e, []string{"name"}, []string{"gates_in", "gates_out"}, meanFlowColumns(format, u))
}

// cells returns the cells of a partition. A table counts its gates, and other formats list them.
func (e *extras) cells(format output.Format, p Partition) []any {
	gates := []any{strings.Join(p.Gates.In, " "), strings.Join(p.Gates.Out, " ")}
	if format == output.Table {
		gates = []any{len(p.Gates.In), len(p.Gates.Out)}
	}
	return chooseExtras(e, []any{p.Name}, gates, p.cells())
}

func chooseExtras[T any](e *extras, name, gates, flow []T) (chosen []T) {
	if e.name {
		chosen = name
	}
	if e.gates {
		chosen = append(chosen, gates...)
	}
	if e.flow {
		chosen = append(chosen, flow...)
	}
	return chosen
}

// addPartitionRows adds a row for each partition and island. Programs read the first six
// columns, so any others are added only if they are asked for.
func (a *answer) addPartitionRows(h *store.History, ticks []PartitionsTick, with extras, u places.Units) {
	added := with.columns(a.format, u)
	a.rows.Columns = append([]string{"time", "partition", "level", "congested", "size", "measured"}, added...)
	for _, tick := range ticks {
		a.net = h.RoadsAt(tick.Time).Network()
		cells := func(label string, r Region) []any {
			return []any{tick.Time, label, r.Level, a.congestedCell(r.Level, r.Congested), r.Size, r.Measured}
		}
		for _, p := range tick.Partitions {
			row := append(cells(decimal(p.ID), p.Region), with.cells(a.format, p)...)
			if with.outline {
				a.addAreaRow(p.Outline.area(), row...)
			} else {
				a.addRow(p.members, row...)
			}
		}
		for _, r := range tick.Islands {
			row := append(cells(islandLabel(r.ID), r), make([]any, len(added))...)
			if with.outline {
				a.addAreaRow(nil, row...) // a GIS wants one kind of geometry in a layer
			} else {
				a.addRow(r.members, row...)
			}
		}
	}
}

// Outline is a GeoJSON geometry.
type Outline struct {
	Type        string           `json:"type"`
	Coordinates orb.MultiPolygon `json:"coordinates"`
}

func newOutline(area orb.MultiPolygon) *Outline {
	if area == nil {
		return nil
	}
	return &Outline{area.GeoJSONType(), area}
}

func (o *Outline) area() orb.MultiPolygon {
	if o == nil {
		return nil
	}
	return o.Coordinates
}
