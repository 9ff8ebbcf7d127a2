package rebuild

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/store"
)

// noteName is the file in the new folder by which a rebuild knows its own work. Its first
// line is the Summary's digest, and is written before the unfinished history is made. A
// digest of the history is added when that is complete.
const noteName = "rebuild.sum"

// CheckOut refuses a folder with a history that no rebuild made. Run checks the rest.
func CheckOut(out string) error {
	_, err := os.Stat(filepath.Join(out, noteName))
	if errors.Is(err, fs.ErrNotExist) && (store.Exists(out) || store.Exists(store.UnfinishedDir(out))) {
		return occupied(out)
	}
	return nil
}

func occupied(out string) error {
	return fmt.Errorf("%s already has a history, which is never replaced; choose another folder", out)
}

// noted reports whether the note has a line.
func (p *Plan) noted(line string) bool {
	text, _ := os.ReadFile(filepath.Join(p.Out, noteName)) // one that cannot be read has none
	return slices.Contains(strings.Fields(string(text)), line)
}

func (p *Plan) note(mode int, line string) error {
	f, err := os.OpenFile(filepath.Join(p.Out, noteName), os.O_WRONLY|os.O_CREATE|mode, 0o666)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(f, line)
	return errors.Join(err, f.Sync(), f.Close())
}

func (p *Plan) noteFinished(h *store.History) error {
	digest, err := digestOf(h)
	if err != nil {
		return err
	}
	return p.note(os.O_APPEND, digest)
}

func digestOf(h *store.History) (string, error) {
	state, _, err := h.TrackerState()
	return fmt.Sprintf("%x", sha256.Sum256(state)), err
}

// began reports whether this plan began h.
func (p *Plan) began(h *store.History, s Summary) bool {
	version := h.Latest().Version
	return p.noted(s.digest) && h.Settings() == p.Settings && version < p.versions() && h.CheckNetwork(p.network(version)) == nil
}

// openUnfinished opens the history that an earlier run began, or makes it.
func (p *Plan) openUnfinished(s Summary) (*store.History, error) {
	dir := store.UnfinishedDir(p.Out)
	if !store.Exists(dir) {
		if err := os.MkdirAll(p.Out, 0o777); err != nil {
			return nil, err
		}
		if err := p.note(os.O_TRUNC, s.digest); err != nil {
			return nil, err
		}
		return store.Create(dir, p.network(0), p.Settings)
	}
	h, err := store.Open(dir)
	if err != nil || p.began(h, s) {
		return h, err
	}
	return nil, errors.Join(fmt.Errorf("%s has an unfinished history that was begun with other flags, or from a history or logs that have changed since; "+
		"run the same command as then, remove the folder, or choose another", p.Out), h.Close())
}

// checkFinished returns nil if the history in Out is the one that this plan makes, and
// has not been added to. A run may be killed just as it ends.
func (p *Plan) checkFinished(s Summary) error {
	if !p.noted(s.digest) {
		return occupied(p.Out)
	}
	h, err := store.OpenReadOnly(p.Out)
	if err != nil {
		return err
	}
	digest, err := digestOf(h)
	if err == nil && (!p.began(h, s) || !p.noted(digest)) {
		err = occupied(p.Out)
	}
	if err := errors.Join(err, h.Close()); err != nil {
		return err
	}
	return store.RemoveUnfinished(p.Out)
}
