package changelog

import (
	"cmp"
	"maps"
	"slices"
)

// ledger holds the rules by which every reader makes the same history of a
// changelog. It does no I/O.
//
// A record counts only between its token's claim and the next claim, and only
// once a seal follows there with its commit's number or a later one. An owner
// starts no commit until the one before stands, so a reign's last seal vouches
// for all of it, however much compaction has removed.
type ledger struct {
	owner   uint64          // the token of the latest claim
	seals   map[uint64]head // for each token that has claimed, its last seal, if any
	last    head            // the last seal of all
	pending []head          // of the present reign, and not yet sealed
	live    map[string]entry
	sum     uint64 // of live; equals last.sum unless records were lost
	// garbage will never count again. It must get its tombstones in this order, in
	// which a put comes before the remove that hides it.
	garbage []id
}

// entry says which records make up a stored one.
type entry struct {
	token, commit, sum uint64
	parts              []part
}

type part struct {
	index uint32
	n     uint64 // with the entry's token, the record's id
}

// add takes the next record of the log.
func (l *ledger) add(h head) {
	switch {
	case h.kind == tombstone:
	case h.kind == claim:
		for _, unsealed := range l.pending {
			l.garbage = append(l.garbage, unsealed.id)
		}
		l.owner, l.pending, l.seals[h.token] = h.token, nil, head{}
	case h.token != l.owner || h.commit <= l.seals[h.token].commit:
		l.garbage = append(l.garbage, h.id)
	case h.kind == seal:
		l.settle(h)
	default:
		l.pending = append(l.pending, h)
	}
}

func (l *ledger) settle(s head) {
	// A request that timed out may have landed after later ones.
	slices.SortStableFunc(l.pending, func(a, b head) int { return cmp.Compare(a.commit, b.commit) })
	var removes []id
	for ; len(l.pending) > 0 && l.pending[0].commit <= s.commit; l.pending = l.pending[1:] {
		if h := l.pending[0]; h.kind == put {
			l.put(h)
		} else {
			l.drop(h.place)
			removes = append(removes, h.id)
		}
	}
	l.garbage = append(l.garbage, removes...)
	if before := l.seals[s.token]; before.kind == seal {
		l.garbage = append(l.garbage, before.id)
	}
	l.seals[s.token], l.last = s, s
}

func (l *ledger) put(h head) {
	e := l.live[h.place]
	if e.token != h.token || e.commit != h.commit {
		l.drop(h.place)
		e = entry{token: h.token, commit: h.commit}
	}
	if slices.ContainsFunc(e.parts, func(p part) bool { return p.index == h.part }) {
		l.garbage = append(l.garbage, h.id)
		return
	}
	e.parts, e.sum = append(e.parts, part{h.part, h.n}), e.sum+h.sum
	l.live[h.place], l.sum = e, l.sum+h.sum
}

func (l *ledger) drop(place string) {
	e := l.live[place]
	for _, p := range e.parts {
		l.garbage = append(l.garbage, id{e.token, p.n})
	}
	l.sum -= e.sum
	delete(l.live, place)
}

// holds reports whether a record is part of the history.
func (l *ledger) holds(h head) bool {
	e := l.live[h.place]
	return h.kind == put && e.token == h.token && slices.Contains(e.parts, part{h.part, h.n})
}

// survey reads a log from its start. It leaves out each record that has a
// tombstone, so what it finds does not depend on how far compaction has come.
type survey map[id]sighting

type sighting struct {
	head
	offset int64
}

func (s survey) add(offset int64, h head) {
	if h.kind == tombstone {
		delete(s, h.id)
	} else {
		s[h.id] = sighting{h, offset}
	}
}

func (s survey) ledger() *ledger {
	l := &ledger{seals: map[uint64]head{}, live: map[string]entry{}}
	for _, seen := range slices.SortedFunc(maps.Values(s), func(a, b sighting) int { return cmp.Compare(a.offset, b.offset) }) {
		l.add(seen.head)
	}
	return l
}
