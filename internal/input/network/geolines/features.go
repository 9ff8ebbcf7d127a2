package geolines

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/source"
)

const maxFeature = 64 << 20

type feature struct {
	ID         any
	Properties map[string]any
	Geometry   struct {
		Type        string
		Coordinates json.RawMessage
	}
}

// eachFeature visits the features of a collection, or of a sequence, one at a
// time. It returns the name of their coordinate system, if the file gives one.
func eachFeature(f source.File, visit func(n int, ft feature) error) (crs string, err error) {
	text, err := f.Decode()
	if err != nil {
		return "", fmt.Errorf("%s: %w", f.Name, err)
	}
	defer text.Close()
	s := scanner{limited: io.LimitedReader{R: text, N: maxFeature}, visit: visit}
	s.Decoder = json.NewDecoder(&s.limited)
	s.UseNumber()
	for err == nil && s.More() {
		err = s.object()
	}
	switch {
	case s.limited.N == 0:
		err = fmt.Errorf("it is longer than %d MB", maxFeature>>20)
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("the file is cut short")
	case err == nil:
		_, err = s.Token()
		if errors.Is(err, io.EOF) {
			return s.crs.Properties.Name, nil
		}
	}
	return "", fmt.Errorf("%s: feature %d: %w", f.Name, s.done+1, err)
}

type scanner struct {
	*json.Decoder
	limited io.LimitedReader
	visit   func(int, feature) error
	done    int
	crs     struct{ Properties struct{ Name string } }
}

// object reads a collection, or a feature that stands alone.
func (s *scanner) object() error {
	var alone feature
	members := map[json.Token]any{"crs": &s.crs, "id": &alone.ID, "properties": &alone.Properties, "geometry": &alone.Geometry}
	err := s.within('{', func() error {
		key, err := s.Token()
		if into, wanted := members[key]; err != nil {
			return err
		} else if wanted {
			return s.Decode(into)
		} else if key != "features" {
			return s.Decode(new(json.RawMessage))
		}
		return s.within('[', func() error {
			var ft feature
			if err := s.Decode(&ft); err != nil {
				return err
			}
			return s.take(ft)
		})
	})
	if err != nil || alone.Geometry.Type == "" && alone.Properties == nil {
		return err
	}
	return s.take(alone)
}

func (s *scanner) take(ft feature) error {
	if err := s.visit(s.done+1, ft); err != nil {
		return err
	}
	s.done++
	return nil
}

// within calls item until the object or array that starts here ends.
func (s *scanner) within(open json.Delim, item func() error) error {
	token, err := s.Token()
	if err == nil && token != open {
		err = fmt.Errorf("this is not GeoJSON: expected %v", open)
	}
	for err == nil && s.More() {
		s.limited.N = maxFeature
		err = item()
	}
	if err == nil {
		_, err = s.Token()
	}
	return err
}

// line returns the feature's line, or nil if it is anything else.
func (ft feature) line() (line orb.LineString, bridged bool, err error) {
	positions := make([][][]*float64, 1) // pointers tell null from 0
	switch strings.ToLower(ft.Geometry.Type) {
	case "linestring":
		err = json.Unmarshal(ft.Geometry.Coordinates, &positions[0])
	case "multilinestring":
		err = json.Unmarshal(ft.Geometry.Coordinates, &positions)
	}
	var parts []orb.LineString
	for _, part := range positions {
		points := make(orb.LineString, len(part))
		for i, p := range part {
			if len(p) < 2 || p[0] == nil || p[1] == nil {
				return nil, false, errNotLine
			}
			points[i] = orb.Point{*p[0], *p[1]}
		}
		if len(points) > 0 {
			parts = append(parts, points)
		}
	}
	if err != nil {
		return nil, false, errNotLine
	} else if len(parts) == 0 {
		return nil, false, nil
	}
	return carto.Chain(parts)
}

var errNotLine = errors.New("its coordinates are not those of a line")
