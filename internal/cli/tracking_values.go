package cli

import (
	"strconv"

	"github.com/tailback/tailback/internal/input/holidays"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/tracker"
)

// holidaysFlag reads the file that it is set to.
type holidaysFlag struct {
	path  string
	dates *string
}

func (h *holidaysFlag) String() string { return h.path }
func (h *holidaysFlag) Type() string   { return "file" }

func (h *holidaysFlag) Set(path string) (err error) {
	h.path = path
	*h.dates, err = holidays.Read(path)
	return err
}

type shapeFlag tracker.Shape

func (s *shapeFlag) String() string { return tracker.Shape(*s).String() }
func (s *shapeFlag) Type() string   { return "shape" }

func (s *shapeFlag) Set(name string) error {
	shape, err := tracker.ParseShape(name)
	*s = shapeFlag(shape)
	return err
}

type shareFlag float64

func (s *shareFlag) String() string { return strconv.FormatFloat(float64(*s), 'g', -1, 64) }
func (s *shareFlag) Type() string   { return "share" }

func (s *shareFlag) Set(text string) error {
	share, err := param.ParseShare(text)
	*s = shareFlag(share)
	return err
}
