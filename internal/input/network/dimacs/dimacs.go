// Package dimacs reads a graph of the 9th DIMACS Implementation Challenge: a
// .gr file of arcs and, if known, a .co file of coordinates.
package dimacs

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

const (
	maxLine          = 1 << 20
	maxIsolatedNodes = 100_000 // nodes beyond those that the arcs could join, which cost memory but no bytes of the file
)

// IsGraph and IsCoordinates tell the two kinds of file by how they start.
var (
	IsGraph       = regexp.MustCompile(`^\s*(c.*\s+)*p\s+sp\s`).MatchString
	IsCoordinates = regexp.MustCompile(`^\s*(c.*\s+)*p\s+aux\s+sp\s+co\s`).MatchString
)

// Read reads a graph, whose coordinates may be nil. Nodes keep their numbers,
// and arcs are numbered from 1. As ids cannot clash, it fills the columns
// without the maps of a road.Builder.
func Read(graph source.File, coordinates *source.File, o carto.Options) (*road.Network, error) {
	net := &road.Network{}
	nodes, err := readArcs(graph, net)
	if err != nil {
		return nil, err
	}
	arcs := len(net.From)
	ids := numberedIDs(max(nodes, arcs))
	net.NodeIDs, net.SegmentIDs = ids[:nodes:nodes], ids[:arcs:arcs]
	net.Points = slices.Repeat([]orb.Point{road.Nowhere()}, nodes)
	net.Names, net.Lanes = make([]string, arcs), make([]uint8, arcs)
	net.Lengths, net.FreeSpeeds = make([]float64, arcs), make([]float64, arcs)
	if o.LengthUnit > 0 {
		for s, cost := range net.Costs {
			net.Lengths[s] = float64(cost)
		}
	}
	if coordinates != nil {
		if err := readCoordinates(*coordinates, net, o); err != nil {
			return nil, err
		}
	}
	carto.ResolveLengths(net, carto.Units{Stated: carto.Metre}, o)
	return net, nil
}

func readArcs(f source.File, net *road.Network) (int, error) {
	nodes, arcs := -1, 0
	err := eachLine(f, func(words []string) error {
		switch {
		case nodes < 0:
			if len(words) != 4 || words[0] != "p" || words[1] != "sp" {
				return errors.New("expected p sp NODES ARCS")
			}
			nodes, arcs = parseCount(words[2]), parseCount(words[3])
			if nodes < 0 || arcs < 0 || nodes-arcs > arcs+maxIsolatedNodes {
				return fmt.Errorf("%s are not the numbers of nodes and arcs of a road network", table.QuoteSome(words[2:]))
			}
			return nil
		case len(words) != 4 || words[0] != "a":
			return errors.New("expected a FROM TO WEIGHT")
		}
		from, to := parseCount(words[1]), parseCount(words[2])
		if min(from, to) < 1 || max(from, to) > nodes {
			return fmt.Errorf("the arc joins %s, but the nodes are 1 to %d", table.QuoteSome(words[1:3]), nodes)
		}
		cost, err := strconv.ParseUint(words[3], 10, 32)
		if err != nil {
			return fmt.Errorf("the weight is %s; give a whole number from 0 to %d", table.Quote(words[3]), uint32(math.MaxUint32))
		}
		net.From, net.To = append(net.From, road.Node(from-1)), append(net.To, road.Node(to-1))
		net.Costs = append(net.Costs, uint32(cost))
		return nil
	})
	if err == nil && (len(net.From) != arcs || nodes < 0) {
		err = fmt.Errorf("%s has %d arcs, but its p line promises %d", f.Name, len(net.From), arcs)
	}
	return nodes, err
}

func readCoordinates(f source.File, net *road.Network, o carto.Options) error {
	err := eachLine(f, func(words []string) error {
		if last := words[len(words)-1]; words[0] == "p" && parseCount(last) != net.NumNodes() {
			return fmt.Errorf("these are the coordinates of %s nodes, but the graph has %d", table.Quote(last), net.NumNodes())
		} else if words[0] == "p" {
			return nil
		} else if len(words) != 4 || words[0] != "v" {
			return errors.New("expected v NODE X Y")
		}
		switch node, at := parseCount(words[1]), (orb.Point{table.Number(words[2]), table.Number(words[3])}); {
		case node < 1 || node > net.NumNodes() || !road.Placed(at):
			return fmt.Errorf("%s are not a node of the graph and its coordinates", table.QuoteSome(words[1:]))
		case road.Placed(net.Points[node-1]):
			return fmt.Errorf("node %d is listed twice", node)
		default:
			net.Points[node-1], net.Space = at, road.Projected
			return nil
		}
	})
	if err != nil {
		return err
	}
	// The challenge gives millionths of a degree. Near 0° 0° those cannot be
	// told from the metres or feet of a map grid, so they stay on a plane.
	if !slices.ContainsFunc(net.Points, func(p orb.Point) bool {
		x, y := math.Abs(p[0]), math.Abs(p[1])
		return x > 180e6 || y > 90e6 || x < 40e6 && y < 21e6
	}) {
		for i, p := range net.Points {
			net.Points[i] = orb.Point{p[0] / 1e6, p[1] / 1e6}
		}
	}
	carto.ResolveSpace(net, "", o)
	return nil
}

// eachLine visits the words of each line that is not blank or a comment.
func eachLine(f source.File, visit func(words []string) error) error {
	text, err := f.Decode()
	if err != nil {
		return fmt.Errorf("%s: %w", f.Name, err)
	}
	defer text.Close()
	lines, at := bufio.NewScanner(text), table.Place{File: f.Name, Line: 1}
	lines.Buffer(nil, maxLine)
	for ; lines.Scan(); at.Line++ {
		if words := strings.Fields(lines.Text()); len(words) > 0 && words[0][0] != 'c' {
			if err := visit(words); err != nil {
				return at.Errorf("%w", err)
			}
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return at.Errorf("the line is longer than %d MB", maxLine>>20)
	} else if err != nil {
		return at.Errorf("%w", err)
	}
	return nil
}

// parseCount returns the count in a word, or -1.
func parseCount(word string) int {
	n, err := strconv.ParseUint(word, 10, 31)
	if err != nil {
		return -1
	}
	return int(n)
}

func numberedIDs(count int) []string {
	ids := make([]string, count)
	for i := range ids {
		ids[i] = strconv.Itoa(i + 1)
	}
	return ids
}
