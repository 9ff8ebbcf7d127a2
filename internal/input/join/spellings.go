package join

// presence says whether a network has an id.
type presence uint8

const (
	absent presence = iota
	present
	ambiguous // it lacks this spelling, but has two others of the same id
)

// spellings finds the nodes or segments of a network by any spelling of their ids.
type spellings[T ~int32] struct {
	ids         []string
	exact       func(id string) (T, bool)
	byCanonical map[string]T // by canonical id, and negative where two share one; made when first needed
}

func (s *spellings[T]) find(id string) (T, presence) {
	if at, ok := s.exact(id); ok {
		return at, present
	}
	if s.byCanonical == nil {
		s.byCanonical = make(map[string]T, len(s.ids))
		for at, id := range s.ids {
			canonical := canonicalID(id)
			if _, taken := s.byCanonical[canonical]; taken {
				at = -1
			}
			s.byCanonical[canonical] = T(at)
		}
	}
	switch at, ok := s.byCanonical[canonicalID(id)]; {
	case !ok:
		return 0, absent
	case at < 0:
		return 0, ambiguous
	default:
		return at, present
	}
}

// has reports whether the network has an id in one spelling or several.
func (s *spellings[T]) has(id string) bool {
	_, found := s.find(id)
	return found != absent
}
