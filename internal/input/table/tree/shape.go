package tree

import (
	"fmt"
	"slices"
	"strings"
)

const (
	// maxPaths and maxName bound the memory of a shape. Feeds have tens of paths.
	maxPaths, maxName = 10_000, 1 << 10
	// maxFirstBytes bounds the values that a shape remembers.
	maxFirstBytes = 64 << 20
	// keysInSample is how many members show whether an object that is still open is keyed.
	keysInSample = 32
	// minWordKeys is how many objects must be alike if their keys have no digits. Fewer
	// are commonly fields, such as "from", "via" and "to".
	minWordKeys = 4
)

var (
	errTooManyPaths = fmt.Errorf("it has more than %d different elements or keys", maxPaths)
	errLongName     = fmt.Errorf("a name is longer than %d bytes", maxName)
	errLongValues   = fmt.Errorf("the first values of its fields are longer than %d MB", maxFirstBytes>>20)
)

// path stands for all the parts of a document that have the same names above them.
type path struct {
	name     string
	children []*path // in order of appearance
	byName   map[string]*path
	// keyed, if set, stands for all the objects within this one, whose names are ids. It is
	// among the children, and its own first child holds those names.
	keyed *path

	object, repeated, isKey bool
	count                   int
	filled                  int    // how many had a text
	first                   string // the first text

	lastParent int // the parent's count when this was last opened
	checked    int // the number of children when they were last found not to be keyed
}

// child returns the path of a part within this one, or nil.
func (p *path) child(name string, kind Kind) *path {
	if p.keyed != nil && kind != Element {
		return p.keyed
	}
	return p.byName[name]
}

// Shape is the paths of a document.
type Shape struct {
	root       path
	open       []*path
	paths      int
	firstBytes int
}

// Learn reads a document to its end, and returns its shape.
func Learn(d Document) (*Shape, error) {
	s := &Shape{root: path{count: 1}}
	s.open = []*path{&s.root}
	return s, d(s)
}

// Open is for Learn.
func (s *Shape) Open(name string, kind Kind, _ int) error {
	parent := s.open[len(s.open)-1]
	if len(parent.children) >= max(keysInSample, 2*parent.checked) {
		s.findKeys(parent)
	}
	p := parent.child(name, kind)
	switch {
	case len(name) > maxName:
		return errLongName
	case p == nil && s.paths >= maxPaths:
		return errTooManyPaths
	case p == nil:
		p = s.add(parent, strings.Clone(name))
	case p == parent.keyed:
		p.children[0].filled++
	}
	p.repeated = p.repeated || kind == Item || p.lastParent == parent.count
	p.object = p.object || kind != Element
	p.lastParent = parent.count
	p.count++
	s.open = append(s.open, p)
	return nil
}

// Close is for Learn.
func (s *Shape) Close(text string) error {
	p := s.open[len(s.open)-1]
	s.open = s.open[:len(s.open)-1]
	if text != "" {
		if p.filled == 0 {
			p.first = text
			s.firstBytes += len(text)
		}
		p.filled++
	}
	if len(p.children) > p.checked {
		s.findKeys(p)
	}
	if s.firstBytes > maxFirstBytes {
		return errLongValues
	}
	return nil
}

func (s *Shape) add(parent *path, name string) *path {
	p := &path{name: name}
	if parent.byName == nil {
		parent.byName = map[string]*path{}
	}
	parent.byName[name], parent.children = p, append(parent.children, p)
	s.paths++
	return p
}

// findKeys makes one path of the objects within p, if they are alike and their names look like ids.
func (s *Shape) findKeys(p *path) {
	p.checked = len(p.children)
	var objects []*path
	numbered := true
	for _, c := range p.children {
		if c.object {
			objects, numbered = append(objects, c), numbered && strings.ContainsAny(c.name, "0123456789")
		}
	}
	enough := len(objects) >= minWordKeys || numbered && (len(objects) > 1 || len(objects) == len(p.children))
	if p.keyed == nil && enough && alike(objects) {
		s.makeKeyed(p)
	}
}

// alike reports whether each object has at least half of its members in common with the
// fullest. An object with none is a detector with no reading.
func alike(objects []*path) bool {
	fullest := slices.MaxFunc(objects, func(a, b *path) int { return len(a.children) - len(b.children) })
	return len(fullest.children) > 0 && !slices.ContainsFunc(objects, func(o *path) bool {
		shared := 0
		for _, c := range o.children {
			if c == o.keyed && fullest.keyed != nil || fullest.byName[c.name] != nil {
				shared++
			}
		}
		return 2*shared < len(o.children)
	})
}

func (s *Shape) makeKeyed(p *path) {
	key := &path{name: p.name, isKey: true}
	p.keyed = &path{name: p.name, object: true, repeated: true, children: []*path{key}}
	s.paths += 2
	p.children = slices.DeleteFunc(p.children, func(c *path) bool {
		if c.object {
			s.mergeKeyed(p, c)
			delete(p.byName, c.name)
		}
		return c.object
	})
	p.children = append(p.children, p.keyed)
}

// mergeKeyed adds an object, whose name is an id, to those of a keyed path.
func (s *Shape) mergeKeyed(p, object *path) {
	key := p.keyed.children[0]
	key.add(&path{filled: object.count, first: object.name})
	s.merge(p.keyed, object)
}

func (p *path) add(other *path) {
	if p.filled == 0 {
		p.first = other.first
	}
	p.count, p.filled = p.count+other.count, p.filled+other.filled
	p.object, p.repeated = p.object || other.object, p.repeated || other.repeated
}

// merge adds one path, with all below it, to another.
func (s *Shape) merge(into, from *path) {
	into.add(from)
	s.paths--
	if from.keyed != nil && into.keyed == nil {
		s.makeKeyed(into)
	}
	for _, c := range from.children {
		switch {
		case c.isKey:
			s.merge(into.children[0], c)
		case c == from.keyed:
			s.merge(into.keyed, c)
		case c.object && into.keyed != nil:
			s.mergeKeyed(into, c)
		case into.byName[c.name] == nil:
			s.merge(s.add(into, c.name), c)
		default:
			s.merge(into.byName[c.name], c)
		}
	}
}
