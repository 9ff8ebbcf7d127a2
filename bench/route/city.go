package main

import (
	"fmt"
	"time"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/route"
)

// onCity goes through the Router, as the commands do.
func onCity(segments int) error {
	net := fixtures.NewCity(segments, 1).Network
	start, router := time.Now(), route.New(net)
	view, err := router.At(route.Conditions{}, route.Exact)
	if err != nil {
		return err
	}
	prepared, pairs := time.Since(start), randomPairs(net, 200)
	start = time.Now()
	for _, p := range pairs {
		if _, err := view.Route(router.AtNode(p[0]), router.AtNode(p[1])); err != nil {
			return err
		}
	}
	each := time.Since(start) / time.Duration(len(pairs))
	peak, err := meter.PeakMB()
	if err != nil {
		return err
	}
	fmt.Println("| nodes | prepared in | a route | peak memory of the process |\n|--:|--:|--:|--:|")
	fmt.Printf("| %d | %.1f s | %.1f ms | %.0f MB |\n", net.NumNodes(), prepared.Seconds(), each.Seconds()*1e3, peak)
	return nil
}
