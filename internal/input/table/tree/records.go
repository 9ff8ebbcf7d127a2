package tree

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// maxKinds bounds the work of naming the columns of each kind of record.
const maxKinds = 200

// Records are the parts of a document that repeat at one path, or else the whole document.
type Records struct {
	Name   string
	Parent *Records // nil for the whole document
	Count  int
	Values int // in their own fields, which are the texts that are in no further record

	root, at *path
	fields   []field
}

type field struct {
	*path
	owners []*path // the paths above it, the nearest last
}

// Records returns the kinds of record that have fields, each after its parent.
func (s *Shape) Records() ([]*Records, error) {
	all := []*Records{{Count: 1, root: &s.root, at: &s.root}}
	var walk func(p *path, owners []*path, r *Records)
	walk = func(p *path, owners []*path, r *Records) {
		if p.repeated {
			r = &Records{Name: p.name, Parent: r, Count: p.count, root: &s.root, at: p}
			all = append(all, r)
		}
		if p.filled > 0 || len(p.children) == 0 && !p.object {
			r.fields, r.Values = append(r.fields, field{p, owners}), r.Values+p.filled
		}
		owners = append(slices.Clip(owners), p)
		for _, c := range p.children {
			walk(c, owners, r)
		}
	}
	for _, c := range s.root.children {
		walk(c, nil, all[0])
	}
	all = slices.DeleteFunc(all, func(r *Records) bool { return r.Values == 0 })
	if len(all) > maxKinds {
		return nil, fmt.Errorf("it has more than %d kinds of record", maxKinds)
	}
	return all, nil
}

// lineage returns the records and their parents, the outermost first.
func (r *Records) lineage() []*Records {
	if r == nil {
		return nil
	}
	return append(r.Parent.lineage(), r)
}

// Keys returns the number of keyed objects that a record lies in, itself included, that
// have several keys on average.
func (r *Records) Keys() (n int) {
	for _, level := range r.lineage() {
		if len(level.fields) > 0 && level.fields[0].isKey && level.Count > level.Parent.Count {
			n++
		}
	}
	return n
}

// Names returns the names of the columns, which are the fields of the parents and then the
// record's own. A field has its own name where that is clear, and else that of its owner
// before it, as in station.id. So has a parent's field for which hides returns true, given
// the names of the fields within that parent.
func (r *Records) Names(hides func(name string, inner []string) bool) []string {
	var names []string
	uses, levels := map[string]int{}, r.lineage()
	for _, level := range levels {
		for _, f := range level.fields {
			uses[strings.ToLower(f.plainName())]++
		}
	}
	taken := map[string]bool{}
	for _, level := range slices.Backward(levels) {
		own := map[string]int{}
		for _, f := range level.fields {
			own[f.plainName()]++
		}
		var more []string
		for _, f := range level.fields {
			name, owners := f.plainName(), f.owners
			// Of a station's id and its lane's, neither is the id of the row.
			unclear := own[name] > 1 || strings.EqualFold(name, "id") && uses["id"] > 1 || level != r && hides(name, names)
			for ; len(owners) > 0 && (unclear || taken[name]); owners = owners[:len(owners)-1] {
				name, unclear = owners[len(owners)-1].ownerName()+"."+name, false
			}
			taken[name], more = true, append(more, name)
		}
		names = append(more, names...)
	}
	if at := r.firstIDKey(); at >= 0 && uses["id"] == 0 {
		names[at] = "id"
	}
	return names
}

// firstIDKey returns the column of the outermost keys that may be those of detectors, or -1.
func (r *Records) firstIDKey() int {
	at := 0
	for _, level := range r.lineage() {
		for _, f := range level.fields {
			if f.isKey && strings.HasSuffix(f.plainName(), "_key") {
				return at
			}
			at++
		}
	}
	return -1
}

var timeKey = regexp.MustCompile(`^\d{4}-\d\d-\d\d[T ]\d\d:`)

func (f field) plainName() string {
	switch {
	case f.isKey && timeKey.MatchString(f.first):
		return "time"
	case f.isKey && strings.EqualFold(f.name, "lanes"):
		return "lane"
	case f.isKey:
		return f.name + "_key"
	case strings.EqualFold(f.name, "value") && len(f.owners) > 1 && f.owners[len(f.owners)-1].isQuantity():
		return f.owners[len(f.owners)-1].name
	}
	return f.name
}

// isQuantity reports whether a path holds nothing but a value, as in <speed><value>.
func (p *path) isQuantity() bool { return !p.repeated && len(p.children) == 1 }

// ownerName is the name of one of the parts at a path: "station" for the array "stations".
func (p *path) ownerName() string {
	if p.object && p.repeated {
		return strings.TrimSuffix(p.name, "s")
	}
	return p.name
}
