package join

// presence says whether a network has an id.
type presence uint8

const (
	absent presence = iota
	present
	unsure // it has two other spellings of it
)

// spellings finds the nodes or segments of a network by any spelling of their ids.
type spellings[T ~int32] struct {
	ids   []string
	exact func(id string) (T, bool)
	loose map[string]T // by identity, and negative where two share one; made when first needed
}

func (s *spellings[T]) find(id string) (T, presence) {
	if at, ok := s.exact(id); ok {
		return at, present
	}
	if s.loose == nil {
		s.loose = make(map[string]T, len(s.ids))
		for at, id := range s.ids {
			identity := identityOf(id)
			if _, taken := s.loose[identity]; taken {
				at = -1
			}
			s.loose[identity] = T(at)
		}
	}
	switch at, ok := s.loose[identityOf(id)]; {
	case !ok:
		return 0, absent
	case at < 0:
		return 0, unsure
	default:
		return at, present
	}
}

// has reports whether the network has an id in one spelling or several.
func (s *spellings[T]) has(id string) bool {
	_, found := s.find(id)
	return found != absent
}
