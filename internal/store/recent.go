package store

import (
	"sync"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/tracker"
)

// wholeTick is a tick that is in no chunk, decoded. It never changes.
type wholeTick struct {
	tracker.Tick
	values   values.Set
	measured int
}

func newWholeTick(tick tracker.Tick, set values.Set) *wholeTick {
	return &wholeTick{tick, set, measured(tick)}
}

// recentTicks keeps the ticks that Series had to decode whole, since a server is asked
// about them again and again. It holds no more cells than a chunk does.
type recentTicks struct {
	mu    sync.Mutex
	ticks map[int64]*wholeTick // by Unix millisecond
	cells int
}

// find returns nil if the tick is not kept.
func (r *recentTicks) find(t time.Time) *wholeTick {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.ticks[t.UnixMilli()]
}

// keep does nothing once there is no room.
func (r *recentTicks) keep(tick *wholeTick) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.cells+len(tick.Levels) > chunkCells || len(r.ticks) >= maxChunkTicks || r.ticks[tick.Time.UnixMilli()] != nil {
		return
	}
	if r.ticks == nil {
		r.ticks = map[int64]*wholeTick{}
	}
	r.ticks[tick.Time.UnixMilli()], r.cells = tick, r.cells+len(tick.Levels)
}

// forget is called when ticks have gone into a chunk.
func (r *recentTicks) forget() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.ticks, r.cells = nil, 0
}
