//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/internal/input/network"
	"github.com/tailback/tailback/road"
)

// besideMETIS has METIS make as many cells as inertial flow does, twice: with its
// defaults, which keep cells within 3% of the mean size, and with cells as uneven
// as the size limit lets those of inertial flow be.
func besideMETIS(path string) error {
	net, err := network.Read(path, network.Options{})
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "cells")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	links, file := linksOf(net), filepath.Join(dir, "graph")
	if err := os.WriteFile(file, metisGraph(links), 0o600); err != nil {
		return err
	}
	fmt.Println("| size limit | method | cells | connected pieces | largest cell | cut links | cut segments | wall s | CPU s |")
	fmt.Println("|--:|---|--:|--:|--:|--:|--:|--:|--:|")
	for _, size := range []int{128, 4096} {
		var h cells.Hierarchy
		c, err := meter.Measure(func() (err error) {
			h, err = cells.Inertial(cells.NewGraph(net), []int{size})
			return err
		})
		if err != nil {
			return err
		}
		row := func(method string, cell []int32, c meter.Cost) {
			s := scoreOf(net, links, cell)
			fmt.Printf("| %d | %s | %d | %d | %d | %d | %d | %.2f | %.2f |\n", size, method, s.cells, s.pieces, s.largest, s.links, s.segments, c.Wall, c.CPU)
		}
		row("inertial", h[0], c)
		slack := max(1, 1000*size*h.Cells(0)/len(links)-1000)
		for _, options := range [][]string{nil, {fmt.Sprint("-ufactor=", slack)}} {
			cell, c, err := gpmetis(file, h.Cells(0), options)
			if err != nil {
				return err
			}
			row(strings.Join(append([]string{"gpmetis"}, options...), " "), cell, c)
		}
	}
	return nil
}

// linksOf lists the neighbours of each node, by the rule of cells.Graph.
func linksOf(net *road.Network) [][]road.Node {
	links := make([][]road.Node, net.NumNodes())
	join := func(a, b road.Node) {
		if a != b && !slices.Contains(links[a], b) {
			links[a], links[b] = append(links[a], b), append(links[b], a)
		}
	}
	for s, from := range net.From {
		join(from, net.To[s])
	}
	for _, p := range net.Passages {
		join(net.To[p[0]], net.From[p[1]])
	}
	return links
}

func metisGraph(links [][]road.Node) []byte {
	var rows []byte
	arcs := 0
	for _, neighbors := range links {
		for _, u := range neighbors {
			rows = fmt.Appendf(rows, "%d ", u+1)
		}
		rows, arcs = append(rows, '\n'), arcs+len(neighbors)
	}
	return fmt.Appendf(nil, "%d %d\n%s", len(links), arcs/2, rows)
}

// gpmetis returns the cell of each node. Its time includes reading the graph.
func gpmetis(file string, count int, options []string) ([]int32, meter.Cost, error) {
	cmd, start := exec.Command("gpmetis", append(options, file, strconv.Itoa(count))...), time.Now()
	if out, err := cmd.CombinedOutput(); err != nil {
		return nil, meter.Cost{}, fmt.Errorf("%s: %w\n%s", cmd, err, out)
	}
	c := meter.Cost{Wall: time.Since(start).Seconds(), CPU: (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()}
	text, err := os.ReadFile(fmt.Sprint(file, ".part.", count))
	if err != nil {
		return nil, c, err
	}
	var cell []int32
	for field := range strings.FieldsSeq(string(text)) {
		n, err := strconv.ParseInt(field, 10, 32)
		if err != nil {
			return nil, c, fmt.Errorf("the cells from gpmetis: %w", err)
		}
		cell = append(cell, int32(n))
	}
	return cell, c, nil
}

type score struct {
	cells, pieces, largest int
	links, segments        int // cut; a two-way road is one link and two segments
}

func scoreOf(net *road.Network, links [][]road.Node, cell []int32) (s score) {
	sizes, seen := map[int32]int{}, make([]bool, len(links))
	var flood func(v road.Node)
	flood = func(v road.Node) {
		seen[v] = true
		for _, u := range links[v] {
			if cell[u] != cell[v] && u < v {
				s.links++
			} else if cell[u] == cell[v] && !seen[u] {
				flood(u)
			}
		}
	}
	for v := range road.Node(len(links)) {
		sizes[cell[v]]++
		s.cells, s.largest = len(sizes), max(s.largest, sizes[cell[v]])
		if !seen[v] {
			s.pieces++
			flood(v)
		}
	}
	for segment, from := range net.From {
		if cell[from] != cell[net.To[segment]] {
			s.segments++
		}
	}
	return s
}
