package server

import (
	"context"
	"log"
	"net"
	"net/http"
	"time"

	"golang.org/x/net/netutil"
)

// These are round numbers that were set by judgement, not by load tests.
// docs/reference/http.md lists them.
const (
	maxConnections = 1024
	maxHeader      = 32 << 10
	headerWait     = 10 * time.Second
	requestWait    = time.Minute // for the header and the body together
	idleWait       = time.Minute
	stopWait       = 2 * time.Second // for requests under way, at shutdown
)

// Serve answers on l until ctx ends. It then removes every network, so that the
// caller may close their histories. Call it once.
func (s *Server) Serve(ctx context.Context, l net.Listener) error {
	s.streams = ctx
	server := &http.Server{
		Handler: s, MaxHeaderBytes: maxHeader, ErrorLog: log.New(s.log, "", 0),
		ReadHeaderTimeout: headerWait, ReadTimeout: requestWait, WriteTimeout: s.limits.stall, IdleTimeout: idleWait,
	}
	defer s.removeAll()
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(netutil.LimitListener(l, maxConnections)) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopWait)
	defer cancel()
	if server.Shutdown(ctx) != nil {
		return server.Close() // a slow client does not hold up the stop
	}
	return nil
}

func (s *Server) removeAll() {
	var names []string
	s.visitNetworks(func(name string, _ Network) { names = append(names, name) })
	for _, name := range names {
		s.Remove(name)
	}
}
