package server

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/tailback/tailback/internal/live"
	"github.com/tailback/tailback/internal/query/forecaster"
	"github.com/tailback/tailback/internal/store"
)

// Network is one network that a Server answers for, under its history's name.
type Network struct {
	History *store.History
	Post    func(ctx context.Context, body []byte) error // takes a readings message; nil if not live
	Ready   func() error                                 // says why it is not ready; nil if it always is
	Stats   func() live.Stats                            // nil if not live
}

// hosted is a Network on a Server, with what the Server keeps for it.
type hosted struct {
	Network

	mu       sync.Mutex
	prepared []*prepared // the one that was used longest ago comes first

	traffic trafficCache

	forecasts     *forecaster.Forecaster // get it from Server.forecaster
	startTraining sync.Once

	users  sync.WaitGroup  // the requests, and the training, that may touch the history
	ctx    context.Context // ends when the network is removed
	cancel context.CancelFunc
}

func newHosted(n Network) *hosted {
	h := &hosted{Network: n, forecasts: forecaster.New(n.History)}
	h.ctx, h.cancel = context.WithCancel(context.Background())
	return h
}

var errRemoved = statusError{http.StatusServiceUnavailable, errors.New("the network has just left this instance; ask again")}

// Add starts to answer for a network, in place of any other of its name. It may
// be called while serving.
func (s *Server) Add(n Network) {
	h, name := newHosted(n), n.History.Settings().Name
	s.mu.Lock()
	old := s.networks[name]
	s.networks[name] = h
	delete(s.owners, name)
	s.mu.Unlock()
	old.evict()
}

// Remove stops answering for a network, and cuts short its requests and event
// streams. It returns once none of them uses the history. The network is then
// without an owner, unless Redirect has named one since Add.
func (s *Server) Remove(name string) {
	s.mu.Lock()
	if n := s.networks[name]; n != nil {
		s.leaving[name] = n
		if _, known := s.owners[name]; !known {
			s.owners[name] = ""
		}
		delete(s.networks, name)
	}
	old := s.leaving[name]
	s.mu.Unlock()
	old.evict()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.leaving[name] == old {
		delete(s.leaving, name)
	}
}

// evict cancels the requests for a network, and waits for them to end. h may be nil.
func (h *hosted) evict() {
	if h != nil {
		h.cancel()
		h.users.Wait()
	}
}

// Redirect sends a network's requests to the instance at ownerURL, whenever this
// server does not have the network itself. With "" they get 503.
func (s *Server) Redirect(name, ownerURL string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.owners[name] = strings.TrimRight(ownerURL, "/")
}

// networkHandler may use the network's history until it returns.
type networkHandler func(http.ResponseWriter, *http.Request, *hosted) error

// forNetwork finds the network that a request names, or the instance that has it.
func (s *Server) forNetwork(handle networkHandler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		n, owner, err := s.useNetwork(r.PathValue("name"))
		if err != nil {
			return err
		}
		if n == nil {
			w.Header().Set("Location", owner+r.URL.RequestURI())
			w.WriteHeader(http.StatusTemporaryRedirect)
			return nil
		}
		defer n.users.Done()
		ctx, cancel := context.WithCancel(r.Context())
		defer cancel()
		defer context.AfterFunc(n.ctx, cancel)()
		writer := newDeadlineWriter(ctx, w, s.limits.stall)
		defer writer.finish()
		err = handle(writer, r.WithContext(ctx), n)
		if err != nil && n.ctx.Err() != nil {
			return errRemoved
		}
		return err
	}
}

// useNetwork returns a network and counts the caller among its users. If another
// instance has the network, it returns that instance's URL.
func (s *Server) useNetwork(name string) (n *hosted, owner string, err error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	n = s.networks[name]
	if n != nil {
		n.users.Add(1)
		return n, "", nil
	}
	switch owner, known := s.owners[name]; {
	case !known:
		return nil, "", statusError{http.StatusNotFound, fmt.Errorf("no network %q; this server has %q", name, s.names())}
	case owner == "":
		return nil, "", errUnowned(name)
	default:
		return nil, owner, nil
	}
}

// names lists the networks here and elsewhere. The caller holds s.mu.
func (s *Server) names() []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(s.networks)), maps.Keys(s.owners))
	slices.Sort(names)
	return slices.Compact(names)
}

func errUnowned(name string) error {
	return statusError{http.StatusServiceUnavailable, fmt.Errorf("no instance has network %s open just now; ask again", name)}
}

// visitNetworks calls visit for each network on this instance, and returns those on other
// instances. Both are in order of name.
func (s *Server) visitNetworks(visit func(name string, n Network)) []elsewhere {
	s.mu.RLock()
	defer s.mu.RUnlock()
	for _, name := range slices.Sorted(maps.Keys(s.networks)) {
		visit(name, s.networks[name].Network)
	}
	var others []elsewhere
	for _, name := range slices.Sorted(maps.Keys(s.owners)) {
		if s.networks[name] == nil {
			others = append(others, elsewhere{name, s.owners[name]})
		}
	}
	return others
}
