package changelog

import (
	"cmp"
	"maps"
	"slices"
)

// index says which records of a changelog make up the history. Every reader of
// the same changelog builds the same index. It does no I/O.
//
// An owner's term runs from its claim to the next claim. A record counts only if
// it lies within its owner's term, and a seal (the record that ends a commit)
// follows in that term with the same commit number or a later one. An owner
// starts no commit until the one before is confirmed. So a term's last seal
// confirms all of its commits, even after compaction has removed earlier seals.
type index struct {
	owner   uint64            // the token of the latest claim
	seals   map[uint64]header // for each token that has claimed, its last seal, if any
	last    header            // the last seal of all
	pending []header          // of the present term, and not yet sealed
	live    map[string]entry
	sum     uint64 // of live; equals last.sum unless records were lost
	// garbage lists the records that will never count again. They must get their tombstones in this order, in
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
func (l *index) add(h header) {
	switch {
	case h.kind == tombstone:
	case h.kind == claim:
		for _, unsealed := range l.pending {
			l.garbage = append(l.garbage, unsealed.id)
		}
		l.owner, l.pending, l.seals[h.token] = h.token, nil, header{}
	case h.token != l.owner || h.commit <= l.seals[h.token].commit:
		l.garbage = append(l.garbage, h.id)
	case h.kind == seal:
		l.applySeal(h)
	default:
		l.pending = append(l.pending, h)
	}
}

func (l *index) applySeal(s header) {
	// A request that timed out may have landed after later ones.
	slices.SortStableFunc(l.pending, func(a, b header) int { return cmp.Compare(a.commit, b.commit) })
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

func (l *index) put(h header) {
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

func (l *index) drop(place string) {
	e := l.live[place]
	for _, p := range e.parts {
		l.garbage = append(l.garbage, id{e.token, p.n})
	}
	l.sum -= e.sum
	delete(l.live, place)
}

// holds reports whether a record is part of the history.
func (l *index) holds(h header) bool {
	e := l.live[h.place]
	return h.kind == put && e.token == h.token && slices.Contains(e.parts, part{h.part, h.n})
}

// fullScan reads a log from its start. It leaves out each record that has a
// tombstone, so what it finds does not depend on how far compaction has come.
type fullScan map[id]located

type located struct {
	header
	offset int64
}

func (s fullScan) add(offset int64, h header) {
	if h.kind == tombstone {
		delete(s, h.id)
	} else {
		s[h.id] = located{h, offset}
	}
}

func (s fullScan) index() *index {
	l := &index{seals: map[uint64]header{}, live: map[string]entry{}}
	for _, seen := range slices.SortedFunc(maps.Values(s), func(a, b located) int { return cmp.Compare(a.offset, b.offset) }) {
		l.add(seen.header)
	}
	return l
}
