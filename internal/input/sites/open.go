package sites

import (
	"github.com/tailback/tailback/internal/input/gis"
	"github.com/tailback/tailback/internal/input/source"
)

// open returns the table at path, or the points of a shapefile or a GeoPackage as one.
// Call done once it has been read.
func open(path string, notice func(string)) (file source.File, done func(), err error) {
	layer, err := gis.Find(path, gis.Points)
	if layer == nil {
		if err == nil {
			file, err = source.One(path)
		}
		return file, func() {}, err
	}
	return layer.File(), func() {
		for _, text := range layer.Notices() {
			notice(path + ": " + text)
		}
		layer.Close()
	}, nil
}
