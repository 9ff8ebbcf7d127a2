// Package web holds the map: a page of plain JavaScript modules that is
// compiled into the binary and reads everything from the HTTP API.
package web

import (
	"embed"
	"net/http"
	"path"
)

//go:embed static
var static embed.FS

// Handler serves the map's files, with the page itself at "/".
func Handler() http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// Embedded files have no date to revalidate by, and a browser must not
		// mix the modules of two versions.
		w.Header().Set("Cache-Control", "no-cache")
		http.ServeFileFS(w, r, static, path.Join("static", path.Clean("/"+r.URL.Path)))
	})
}
