package server

import (
	_ "embed"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v4"
)

//go:embed openapi.yaml
var openAPISource []byte

var openAPIDocument = sync.OnceValues(func() (map[string]any, error) {
	var document map[string]any
	if err := yaml.Unmarshal(openAPISource, &document); err != nil {
		return nil, err
	}
	delete(document, "x-parts")
	return expand(document).(map[string]any), nil
})

func openAPI(w http.ResponseWriter, _ *http.Request) error {
	document, err := openAPIDocument()
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, document)
}

// expand writes out the shorthands that openapi.yaml lists at its top.
func expand(node any) any {
	switch node := node.(type) {
	case []any:
		items := make([]any, len(node))
		for i, item := range node {
			items[i] = expand(item)
		}
		return items
	case map[string]any:
		out := map[string]any{}
		for key, value := range node {
			switch key {
			case "ref":
				out["$ref"] = "#/components/schemas/" + value.(string)
			case "list":
				out["type"], out["items"] = "array", expand(value)
			case "fields":
				maps.Copy(out, objectOf(value.(map[string]any)))
			case "json":
				out["application/json"] = map[string]any{"schema": expand(value)}
			default:
				out[key] = expand(value)
			}
		}
		return out
	}
	return node
}

func objectOf(fields map[string]any) map[string]any {
	properties, required := map[string]any{}, []string{}
	for _, field := range slices.Sorted(maps.Keys(fields)) {
		name, optional := strings.CutPrefix(field, "~")
		properties[name] = expand(fields[field])
		if !optional {
			required = append(required, name)
		}
	}
	return map[string]any{"type": "object", "properties": properties, "required": required}
}
