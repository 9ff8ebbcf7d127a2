//go:build !amd64 || purego

package neural

func (p *product) run() { p.runPlain() }
