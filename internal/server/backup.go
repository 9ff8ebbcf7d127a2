package server

import "net/http"

// backup sends a copy of the history's file.
func (s *Server) backup(w http.ResponseWriter, r *http.Request, n *hosted) error {
	file := &download{w: w}
	if r.Method == http.MethodHead {
		file.begin()
		return nil
	}
	err := n.History.Backup(r.Context(), file)
	if err == nil || !file.begun {
		return err
	}
	s.log.Warn().Err(err).Str("network", r.PathValue("name")).Msg("a backup was cut short")
	panic(http.ErrAbortHandler) // breaks the connection, so that the client cannot take a partial copy for a whole one
}

// download is an io.Writer that sets its headers on the first write, so that an
// error before it can still be sent as one.
type download struct {
	w     http.ResponseWriter
	begun bool
}

func (d *download) begin() {
	d.begun = true
	d.w.Header().Set("Content-Type", "application/octet-stream")
	d.w.Header().Set("Content-Disposition", `attachment; filename="history.db"`)
	d.w.Header().Set("Cache-Control", "no-store")
}

func (d *download) Write(b []byte) (int, error) {
	if !d.begun {
		d.begin()
	}
	return d.w.Write(b)
}
