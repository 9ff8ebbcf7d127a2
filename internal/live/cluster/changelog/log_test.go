package changelog

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/store"
)

// memory is a orderedLog whose writes time out and land late, and which is compacted
// at any moment, even in the middle of a read.
type memory struct {
	dice    *rand.Rand
	records map[int64][2][]byte
	end     int64
	late    [][][2][]byte
	calm    bool
	between func() // runs before each write
}

func (*memory) ensure(context.Context) error { return nil }

func (m *memory) chance(oneIn int) bool { return !m.calm && m.dice.IntN(oneIn) == 0 }

func (m *memory) land(batch [][2][]byte) {
	for _, r := range batch {
		m.records[m.end] = r
		m.end++
	}
}

func (m *memory) write(_ context.Context, records []record) error {
	if m.between != nil {
		m.between()
	}
	var batch [][2][]byte
	for _, r := range records {
		key, value := r.encode()
		batch = append(batch, [2][]byte{key, value})
	}
	if len(m.late) > 0 && m.chance(4) {
		m.land(m.late[0])
		m.late = m.late[1:]
	}
	if m.chance(6) {
		m.late = append(m.late, batch)
		return context.DeadlineExceeded
	}
	m.land(batch)
	if m.chance(6) {
		return context.DeadlineExceeded
	}
	return nil
}

// compact keeps the last record of each key among those before an offset.
func (m *memory) compact(before int64) {
	seen := map[string]bool{}
	for offset := before - 1; offset >= 0; offset-- {
		if r, ok := m.records[offset]; ok {
			if seen[string(r[0])] {
				delete(m.records, offset)
			}
			seen[string(r[0])] = true
		}
	}
}

func (m *memory) read(_ context.Context, from int64, visit func(int64, record) error) error {
	for offset := from; offset < m.end; offset++ {
		if m.chance(200) {
			m.compact(m.dice.Int64N(m.end + 1))
		}
		if m.chance(300) {
			return context.DeadlineExceeded
		}
		if raw, ok := m.records[offset]; ok {
			r, err := decode(raw[0], raw[1])
			if err == nil {
				err = visit(offset, r)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func newMemory(seed uint64) *memory {
	return &memory{dice: rand.New(rand.NewPCG(seed, 1)), records: map[int64][2][]byte{}}
}

type content map[string][]byte

func (c content) after(change []store.Record) content {
	c = maps.Clone(c)
	for _, r := range change {
		c[r.Place] = r.Value
		if r.Value == nil {
			delete(c, r.Place)
		}
	}
	return c
}

// take claims until the claim holds, and returns the history that it finds.
func take(t *testing.T, m *memory) (*Log, content) {
	t.Helper()
	for {
		l, found := &Log{orderedLog: m}, content{}
		err := l.claim(t.Context())
		if err == nil {
			err = l.copy(t.Context(), func(r store.Record) error { found[r.Place] = r.Value; return nil })
		}
		if err == nil {
			return l, found
		} else if !errors.Is(err, ErrFenced) {
			t.Fatal(err)
		}
	}
}

func randomChange(dice *rand.Rand) (change []store.Record) {
	for range 1 + dice.IntN(4) {
		r := store.Record{Place: fmt.Sprint("bucket/", dice.IntN(8))}
		switch n := dice.IntN(150); {
		case n == 0:
			r.Value = bytes.Repeat(fmt.Append(nil, dice.Int32N(900)+100), partSize) // three parts, in three writes
		case n < 10:
			r.Value = []byte{}
		case n < 100:
			r.Value = fmt.Append(nil, dice.Uint64())
		}
		change = append(change, r)
	}
	return change
}

// Whatever owners past and present write, and whenever it lands, a new owner
// finds every commit that was reported to stand and none that a former owner
// began. A commit that a takeover interrupts is there whole or not at all.
func TestEveryReaderFindsTheCommitsThatStood(t *testing.T) {
	stood, fenced := 0, 0
	for seed := range uint64(40) {
		m, want := newMemory(seed), content{}
		var owners []*Log
		var interrupted []store.Record
		takeOver := func() {
			m.between = nil
			l, got := take(t, m)
			if !maps.EqualFunc(got, want, bytes.Equal) && !maps.EqualFunc(got, want.after(interrupted), bytes.Equal) {
				t.Fatalf("seed %d: owner %d finds %v, not %v, or other values", seed, len(owners), slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)))
			}
			owners, want, interrupted = append(owners, l), got, nil
		}
		takeOver()
		for range 60 {
			l, change := owners[len(owners)-1], randomChange(m.dice)
			if m.chance(5) {
				l = owners[m.dice.IntN(len(owners))]
			}
			if l == owners[len(owners)-1] {
				interrupted = change
			}
			m.between = func() {
				if m.chance(10) {
					takeOver()
				}
			}
			switch err := l.commit(t.Context(), lastOfEach(change)); {
			case err == nil && l != owners[len(owners)-1]:
				t.Fatalf("seed %d: a former owner was told that its commit stands", seed)
			case err == nil:
				want, interrupted = want.after(change), nil
				stood++
			case errors.Is(err, ErrFenced):
				takeOver()
				fenced++
			default:
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
		takeOver()
	}
	if stood < 1000 || fenced < 300 {
		t.Errorf("%d commits stood and %d were fenced: too few to show much", stood, fenced)
	}
}

func TestTheLogStaysBounded(t *testing.T) {
	m := newMemory(1)
	m.calm = true
	l, _ := take(t, m)
	for i := range 1000 {
		change := []store.Record{{Place: "state/", Value: fmt.Append(nil, i)}, {Place: fmt.Sprint("ticks/", i), Value: []byte{1}}, {Place: fmt.Sprint("ticks/", i-10)}}
		if err := l.commit(t.Context(), lastOfEach(change)); err != nil {
			t.Fatal(err)
		}
	}
	m.compact(m.end)
	maps.DeleteFunc(m.records, func(_ int64, r [2][]byte) bool { return r[1] == nil }) // as Kafka does after a day
	// Ten ticks, the state, the claim and the seal; and the last commit's garbage.
	if len(m.records) != 13+4 {
		t.Errorf("%d records are left", len(m.records))
	}
	if _, found := take(t, m); len(found) != 11 || string(found["state/"]) != "999" {
		t.Errorf("a new owner finds %q", found)
	}
}

func TestLossIsNoticed(t *testing.T) {
	m := newMemory(1)
	m.calm = true
	l, _ := take(t, m)
	change := lastOfEach([]store.Record{{Place: "a/", Value: []byte("value")}})
	if err := l.commit(t.Context(), change); err != nil {
		t.Fatal(err)
	}
	m.records[1][1][len(m.records[1][1])-1]++
	if err := (&Log{orderedLog: m}).claim(t.Context()); !errors.Is(err, errBadRecord) {
		t.Errorf("with a changed record: %v", err)
	}
	delete(m.records, 1)
	if err := (&Log{orderedLog: m}).claim(t.Context()); !errors.Is(err, errLost) {
		t.Errorf("with a record missing: %v", err)
	}
	clear(m.records)
	if err := l.commit(t.Context(), change); !errors.Is(err, errRecreated) {
		t.Errorf("with every record gone: %v", err)
	}
}
