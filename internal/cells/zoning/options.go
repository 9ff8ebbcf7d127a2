package zoning

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
)

// Method names a way to cut a network into cells.
type Method string

// The methods.
const (
	Inertial Method = "inertial"
	RP1      Method = "rp1"
	RP2      Method = "rp2"
	Louvain  Method = "louvain"
)

// Methods lists them all.
var Methods = []Method{Inertial, RP1, RP2, Louvain}

// The defaults. The sizes are OSRM's, and the density is that of the example in the report on RP-1 and RP-2.
const (
	InertialSizes = "128,4096,65536,2097152"
	RPSize        = "128"
	RPDensity     = "0.1"
)

// maxLevels is enough for sizes that double at each level to cover any network.
const maxLevels = 32

// Options say how to cut. Those that the method does not take are nil.
type Options struct {
	Method     Method   `json:"method"`
	MaxSize    []int    `json:"max_size,omitempty"`
	MinDensity *float64 `json:"min_density,omitempty"`
}

// Parse reads method, max-size, min-density and format, and checks all that can
// be checked without a network. An error is a *param.Error.
func Parse(values url.Values) (o Options, f output.Format, err error) {
	f = output.Format(valueOr(values, "format", string(output.JSON)))
	if !slices.Contains([]output.Format{output.CSV, output.JSON, output.GeoJSON, output.Table}, f) {
		return o, f, param.Errorf("format", "%q is not csv, json, geojson or table", f)
	}
	o.Method = Method(valueOr(values, "method", string(Inertial)))
	if !slices.Contains(Methods, o.Method) {
		return o, f, param.Errorf("method", "%q is not inertial, rp1, rp2 or louvain", o.Method)
	}
	return o, f, cmp.Or(o.parseSizes(values), o.parseDensity(values))
}

func (o *Options) parseSizes(values url.Values) error {
	fallback := map[Method]string{Inertial: InertialSizes, RP1: RPSize, RP2: RPSize}[o.Method]
	if fallback == "" {
		if values.Has("max-size") {
			return param.Errorf("max-size", "%s finds its own sizes; leave this out, or use inertial, rp1 or rp2", o.Method)
		}
		return nil
	}
	for text := range strings.SplitSeq(valueOr(values, "max-size", fallback), ",") {
		size, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil {
			return param.Errorf("max-size", "%q is not a whole number of nodes", text)
		}
		o.MaxSize = append(o.MaxSize, size)
	}
	if levels := len(o.MaxSize); levels > 1 && o.Method != Inertial {
		return param.Errorf("max-size", "%s makes one level, so it takes one size, not %d", o.Method, levels)
	} else if levels > maxLevels {
		return param.Errorf("max-size", "there can be at most %d levels, not %d", maxLevels, levels)
	}
	if err := cells.CheckSizes(o.MaxSize); err != nil {
		return param.Errorf("max-size", "%v", err)
	}
	return nil
}

func (o *Options) parseDensity(values url.Values) error {
	if o.Method != RP1 && o.Method != RP2 {
		if values.Has("min-density") {
			return param.Errorf("min-density", "is for rp1 and rp2, not %s", o.Method)
		}
		return nil
	}
	text := valueOr(values, "min-density", RPDensity)
	density, err := strconv.ParseFloat(text, 64)
	if err != nil || cells.CheckRP(1, density) != nil {
		return param.Errorf("min-density", "%q is not a number of 0 or more", text)
	}
	o.MinDensity = &density
	return nil
}

// valueOr returns the named value, even if it is empty, or fallback if it is absent.
func valueOr(values url.Values, name, fallback string) string {
	if values.Has(name) {
		return values.Get(name)
	}
	return fallback
}
