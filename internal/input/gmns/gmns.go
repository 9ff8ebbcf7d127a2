// Package gmns reads a road network in the General Modeling Network
// Specification: a folder with link.csv and, if known, node.csv and config.csv.
package gmns

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// Read reads the network in a folder, or the one whose link table is at path.
// It tells notice of whatever is doubtful.
func Read(path string, notice func(string)) (*road.Network, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	dir, links := filepath.Dir(path), path
	if info.IsDir() {
		if dir, links = path, find(path, "link.csv"); links == "" {
			return nil, fmt.Errorf("%s has no link.csv; a network is a folder with link.csv and, if known, node.csv", path)
		}
	}
	r := reader{builder: road.NewBuilder(), config: config{metres: 1, kmh: 1}}
	for _, part := range []struct {
		path string
		read func(*table.Reader) error
	}{
		{find(dir, "config.csv"), r.config.read},
		{find(dir, "node.csv"), r.readNodes},
		{links, r.readLinks},
	} {
		if err := readTable(part.path, part.read); err != nil {
			return nil, err
		}
	}
	net := r.builder.Build(road.Projected)
	if net.NumSegments() == 0 {
		return nil, fmt.Errorf("%s has no links", links)
	}
	settleSpace(net, r.config.crs, notice)
	doubt(net, notice)
	return net, nil
}

type reader struct {
	builder *road.Builder
	config  config
}

// find returns the path of a table in dir, whatever its letter case and
// gzipped or not, or "" if there is none.
func find(dir, name string) string {
	entries, _ := os.ReadDir(dir) // a folder that cannot be listed shows no tables
	for _, want := range []string{name, name + ".gz"} {
		for _, entry := range entries {
			if strings.EqualFold(entry.Name(), want) {
				return filepath.Join(dir, entry.Name())
			}
		}
	}
	return ""
}

func readTable(path string, read func(*table.Reader) error) error {
	if path == "" {
		return nil
	}
	t, err := table.Open(path)
	if err != nil {
		return err
	}
	defer t.Close()
	return read(t)
}

func (r *reader) readNodes(t *table.Reader) error {
	var id, x, y int
	if err := t.Header.Bind(
		table.Column{Name: "node_id", At: &id, Required: true},
		table.Column{Name: "x_coord", At: &x, Required: true},
		table.Column{Name: "y_coord", At: &y, Required: true},
	); err != nil {
		return err
	}
	nodes := 0
	return t.Each(func(row table.Row) error {
		if row.Cells[id] == "" {
			return row.Errorf("node_id is blank")
		}
		node := r.builder.Node(strings.Clone(row.Cells[id]))
		if int(node) < nodes {
			return row.Errorf("node %s is listed twice", table.Quote(row.Cells[id]))
		}
		nodes++
		if row.Cells[x] == "" && row.Cells[y] == "" {
			return nil
		}
		at := orb.Point{table.Number(row.Cells[x]), table.Number(row.Cells[y])}
		if math.IsNaN(at[0]) || math.IsNaN(at[1]) {
			return row.Errorf("%s are not a pair of coordinates", table.QuoteSome([]string{row.Cells[x], row.Cells[y]}))
		}
		r.builder.Place(node, at)
		return nil
	})
}
