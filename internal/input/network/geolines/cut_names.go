package geolines

import (
	"maps"
	"slices"
	"strings"
	"sync"
)

// cutLength is where a shapefile cuts the names of properties.
const cutLength = 10

// knownKeys are in order of length.
var knownKeys = sync.OnceValue(func() []string {
	keys := slices.Concat(idKeys, nameKeys, laneKeys, speedKeys, lengthKeys, timeKeys)
	for _, pair := range endKeys {
		keys = append(keys, pair[:]...)
	}
	slices.SortStableFunc(keys, func(a, b string) int { return len(a) - len(b) })
	return keys
})

// addCutNames gives the properties whose names a shapefile may have cut their whole names
// too, unless the feature has those.
func (p properties) addCutNames(ft feature) {
	for _, key := range slices.Sorted(maps.Keys(ft.Properties)) {
		if len(key) != cutLength {
			continue
		}
		cut := separators.Replace(strings.ToLower(key))
		if whole := wholeName(cut); whole != "" && p[whole] == "" {
			p[whole] = p[cut]
		}
	}
}

// wholeName returns the longer key that starts with cut, or "" if there is none or a choice of them.
func wholeName(cut string) (whole string) {
	for _, key := range knownKeys() {
		switch {
		case len(key) <= len(cut) || !strings.HasPrefix(key, cut):
		case whole == "":
			whole = key
		case !strings.HasPrefix(key, whole):
			return ""
		}
	}
	return whole
}
