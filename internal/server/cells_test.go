package server

import (
	"context"
	"errors"
	"net/http"
	"testing"
	"testing/synctest"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/cells/zoning"
	"github.com/tailback/tailback/tracker"
)

func TestCellsOfAStreet(t *testing.T) {
	s := New(zerolog.Nop())
	s.Add(Network{History: street(t, "n", 0)})
	for route, want := range map[string]string{
		"cells?format=csv": "node,level1,level2,level3,level4\na,0,0,0,0\nb,0,0,0,0\nc,0,0,0,0\nd,0,0,0,0\ne,0,0,0,0\nf,0,0,0,0\ng,0,0,0,0\n",
		"cells/drawing":    `{"levels":[{"cell":[0,0,0,0,0,0],"colour":[0]}]}`,
		"cells?max-size=2": `{"error":"max-size: is not a parameter; use method, format, at, version","parameter":"max-size"}` + "\n",
	} {
		if got := call(s, "GET", "/v1/networks/n/"+route, "").Body.String(); got != want {
			t.Errorf("%s: got %s, want %s", route, got, want)
		}
	}
}

func TestACutIsMadeOnceAndOutlivesItsRequest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cuts, lim, finish, runs := newPrepared(nil, tracker.Settings{}).cuts, defaultLimits().heavyJobs, make(chan struct{}), 0
		work := func() (cut, error) {
			runs++
			<-finish
			return cut{}, nil
		}
		await := func(ctx context.Context, method zoning.Method) error {
			_, err := cuts[method].await(ctx, lim, work)
			return err
		}
		gone, leave := context.WithCancel(t.Context())
		leave()
		if err := await(gone, zoning.Inertial); !errors.Is(err, context.Canceled) {
			t.Errorf("a client that has gone gets %v", err)
		}
		for method, code := range map[zoning.Method]int{zoning.Inertial: http.StatusServiceUnavailable, zoning.Louvain: http.StatusTooManyRequests} {
			if got, _ := errors.AsType[statusError](await(t.Context(), method)); got.code != code {
				t.Errorf("%s, during the cut: %d, want %d", method, got.code, code)
			}
		}
		close(finish)
		for _, method := range []zoning.Method{zoning.Inertial, zoning.Louvain, zoning.Inertial} {
			check(t, await(t.Context(), method))
		}
		if runs != 2 {
			t.Errorf("two methods took %d cuts", runs)
		}
	})
}
