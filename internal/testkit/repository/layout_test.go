package repository

import (
	"go/token"
	"path"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/tailback/tailback/"

// layer is a group of packages, which may import each other. Each field lists names
// with spaces between them.
type layer struct {
	name      string
	packages  string // each with the packages below it, unless another layer lists those
	mayImport string // other layers
	forbidden string // packages from outside the module, each with those below it
}

const inputAndOutput = "os syscall net log github.com/rs/zerolog"

// layers runs from the bottom up: a layer may import only layers that come before it.
// The rules do not apply to test files.
var layers = []layer{
	{"core", "road cycles physical bin logical tracker internal/graph internal/wire internal/analysis", "", inputAndOutput},
	{"routing", "internal/cells internal/route", "core", inputAndOutput},
	{"evaluate", "internal/evaluate", "core", ""},
	{"fixtures", "fixtures", "core", ""},
	{"stream", "stream internal/live/kafkatopic", "core", ""},
	{"input", "internal/input", "core", ""},
	{"output", "internal/output", "core", ""},
	{"store", "internal/store", "core output", ""},
	{"recorder", "internal/recorder", "core output store", "net/http"},
	{"replay", "internal/replay", "core stream input output store recorder", "net/http"},
	{"live", "internal/live", "core stream input output store recorder", "net/http"},
	{"feed", "internal/live/feed", "core stream input replay", "net/http"},
	{"fetch", "internal/live/feed/fetch", "feed", ""},
	{"query", "internal/query internal/cells/zoning internal/route/answer", "core routing evaluate output store", "net/http"},
	{"server", "internal/server", "core routing stream output store live query", ""},
	{"cli", "internal/cli", "core routing evaluate fixtures stream input output store recorder replay live feed fetch query server", ""},
	{"main", "cmd/tailback", "cli", ""},
	{"bench", "bench", "core routing evaluate fixtures input output store recorder replay query", ""},
	{"testkit", "internal/testkit", "core fixtures stream store recorder live", ""},
}

// mayImportBothLayers lists the packages that may import both physical and logical. Any
// other would be a second place where the tracker is wired together.
var mayImportBothLayers = []string{
	"tracker",
	"internal/analysis/layers",   // the part of tracker that connects the two
	"internal/evaluate/baseline", // builds the paper's other methods from the same parts
}

func TestImportsFollowTheLayout(t *testing.T) {
	for pkg, imports := range importsByPackage(t) {
		own, listed := layerOf(pkg)
		if !listed {
			t.Errorf("%s is in no layer; add it to the table of layers", pkg)
			continue
		}
		for imported, file := range imports {
			if local, ok := strings.CutPrefix(imported, module); ok {
				if other, listed := layerOf(local); listed && other.name != own.name && !slices.Contains(strings.Fields(own.mayImport), other.name) {
					t.Errorf("%s imports %s, but the layer %q may not import %q", file, local, own.name, other.name)
				}
			} else if longestMatch(own.forbidden, imported) > 0 {
				t.Errorf("%s imports %s, which the layer %q may not", file, imported, own.name)
			}
		}
		if imports[module+"physical"] != "" && imports[module+"logical"] != "" && !slices.Contains(mayImportBothLayers, pkg) {
			t.Errorf("%s imports both physical and logical; use tracker", pkg)
		}
	}
}

func TestLayersImportOnlyDownwards(t *testing.T) {
	var earlier []string
	for _, l := range layers {
		for name := range strings.FieldsSeq(l.mayImport) {
			if !slices.Contains(earlier, name) {
				t.Errorf("the layer %q may import %q, which does not come before it", l.name, name)
			}
		}
		earlier = append(earlier, l.name)
	}
}

// importsByPackage returns what each package imports outside its tests, whatever the
// build tags, with a file that does so.
func importsByPackage(t *testing.T) map[string]map[string]string {
	packages := map[string]map[string]string{}
	for _, name := range filesEndingIn(t, ".go") {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		pkg := path.Dir(name)
		if packages[pkg] == nil {
			packages[pkg] = map[string]string{}
		}
		for _, spec := range parseGo(t, token.NewFileSet(), name).Imports {
			packages[pkg][strings.Trim(spec.Path.Value, `"`)] = name
		}
	}
	return packages
}

func layerOf(pkg string) (found layer, ok bool) {
	longest := 0
	for _, l := range layers {
		if length := longestMatch(l.packages, pkg); length > longest {
			found, longest = l, length
		}
	}
	return found, longest > 0
}

// longestMatch returns the length of the longest listed path that is pkg or lies above
// it, or 0 if there is none.
func longestMatch(list, pkg string) (length int) {
	for listed := range strings.FieldsSeq(list) {
		if strings.HasPrefix(pkg+"/", listed+"/") {
			length = max(length, len(listed))
		}
	}
	return length
}
