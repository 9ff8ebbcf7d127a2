// Package route finds the quickest ways through a road network at a tick.
//
// A Router belongs to a network. A View is the Router at one tick, by one method.
// The packages below this one go from node to node; this one sets the segments' costs,
// and starts and ends routes part of the way along a road. It does no I/O.
package route

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// The reasons why a valid question can have no answer.
var (
	ErrNoSegment = errors.New("no road is near")
	ErrNoRoute   = errors.New("no route")
	ErrTooLong   = errors.New("too long to count")
)

// A Router caches the views that were used last: up to maxViews, with up to
// maxCachedSegments segments among them, but always one. The limits only bound memory;
// no benchmark compares other values.
const (
	maxViews          = 6
	maxCachedSegments = 2_000_000
)

// Router routes on one network. It prepares each thing once, when first needed, and
// is safe for concurrent use.
type Router struct {
	net   *road.Network
	model func() *costModel
	index func() *spatialIndex
	reach func() *reachability // with every road open

	building sync.Mutex // one view is made at a time, which bounds memory
	engines  engines

	mu    sync.Mutex
	views []*View // the last used comes last
}

// New returns a Router at once, with nothing prepared.
func New(net *road.Network) *Router {
	return &Router{
		net:   net,
		model: sync.OnceValue(func() *costModel { return newCostModel(net) }),
		index: sync.OnceValue(func() *spatialIndex { return newSpatialIndex(net) }),
		reach: sync.OnceValue(func() *reachability { return newReachability(net, func(road.Segment) bool { return true }) }),
	}
}

// Network returns the network that is routed on.
func (r *Router) Network() *road.Network { return r.net }

// At returns the view of one tick. Making it holds up no query on another view.
func (r *Router) At(c Conditions, m Method) (*View, error) {
	if v := r.cached(c, m); v != nil {
		return v, nil
	}
	r.building.Lock()
	defer r.building.Unlock()
	if v := r.cached(c, m); v != nil {
		return v, nil
	}
	v, err := r.newView(c, m)
	if err == nil {
		r.cache(v)
	}
	return v, err
}

func (r *Router) cached(c Conditions, m Method) *View {
	r.mu.Lock()
	defer r.mu.Unlock()
	i := slices.IndexFunc(r.views, func(v *View) bool { return v.method == m && v.conditions.equal(c) })
	if i < 0 {
		return nil
	}
	v := r.views[i]
	r.views = append(slices.Delete(r.views, i, i+1), v)
	return v
}

func (r *Router) cache(v *View) {
	r.mu.Lock()
	defer r.mu.Unlock()
	capacity := min(max(maxCachedSegments/r.net.NumSegments(), 1), maxViews)
	r.views = append(slices.Delete(r.views, 0, max(len(r.views)+1-capacity, 0)), v)
}

func (c Conditions) equal(o Conditions) bool {
	sameJam := func(a, b logical.JamState) bool { return a.ID == b.ID && slices.Equal(a.Segments, b.Segments) }
	return c.Time.Equal(o.Time) && c.Measure == o.Measure && c.Threshold == o.Threshold && c.Forecast.equal(o.Forecast) &&
		slices.Equal(c.Avoid, o.Avoid) && slices.Equal(c.Levels, o.Levels) && slices.EqualFunc(c.Jams, o.Jams, sameJam)
}

// View is the network at one tick. It never changes, so no answer mixes two ticks.
// It is safe for concurrent use.
type View struct {
	router     *Router
	model      *costModel
	conditions Conditions
	method     Method
	costs      []uint32
	engine     engine
	reach      func() *reachability
	jamOf      map[road.Segment]logical.JamID
}

func (r *Router) newView(c Conditions, m Method) (*View, error) {
	model := r.model()
	if err := model.check(); err != nil {
		return nil, err
	}
	v := &View{router: r, model: model, conditions: c, method: m, costs: model.costs(c), reach: r.reach, jamOf: map[road.Segment]logical.JamID{}}
	if s := slices.Index(v.costs, tooLong); s >= 0 {
		return nil, model.overflow(fmt.Sprintf("segment %q", r.net.SegmentIDs[s]))
	}
	if len(c.Avoid) > 0 {
		v.reach = sync.OnceValue(func() *reachability { return newReachability(r.net, v.isOpen) })
	}
	for _, jam := range c.Jams {
		for _, s := range jam.Segments {
			v.jamOf[s] = jam.ID
		}
	}
	var err error
	if v.engine, err = r.engines.with(m, model, v.costs); err != nil {
		return nil, err
	}
	return v, nil
}

func (v *View) isOpen(s road.Segment) bool { return v.costs[s] != closed }

// Network returns the network that is routed on.
func (v *View) Network() *road.Network { return v.router.net }

// Conditions returns those that the view was made for.
func (v *View) Conditions() Conditions { return v.conditions }

// Method returns the method that the view routes by.
func (v *View) Method() Method { return v.method }

// Notes says, in sentences, what a reader of the view's answers should know.
func (v *View) Notes() []string {
	notes := v.model.notes()
	if f := v.conditions.Forecast; f != nil {
		notes = slices.Insert(notes, 0, f.Note)
	}
	if v.conditions.Levels != nil && v.conditions.Measure == road.Volume {
		notes = append(notes, "Volumes say nothing of speed, so times are at free flow.")
	}
	if v.method.Approximate() {
		notes = append(notes, fmt.Sprintf("The %s method is approximate: its routes are real, but there may be quicker ones.", v.method))
	}
	return notes
}
