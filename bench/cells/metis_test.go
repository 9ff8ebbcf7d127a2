//go:build unix

package main

import (
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
)

func TestGraphAndScore(t *testing.T) {
	net := roadtest.Parse("a=b b>c c>d d>d e>e")
	links := linksOf(net)
	if got, want := string(metisGraph(links)), "5 3\n2 \n1 3 \n2 4 \n3 \n\n"; got != want {
		t.Errorf("graph %q, want %q", got, want)
	}
	if got, want := scoreOf(net, links, []int32{0, 1, 1, 0, 0}), (score{cells: 2, pieces: 4, largest: 3, links: 2, segments: 3}); got != want {
		t.Errorf("score %+v, want %+v", got, want)
	}
}
