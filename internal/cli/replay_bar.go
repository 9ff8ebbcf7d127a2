package cli

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
)

// replayBar shows progress through the readings of a log. It shows nothing
// unless stderr is a terminal, and failing to draw is never an error.
type replayBar struct{ bar *progressbar.ProgressBar }

// newReplayBar returns a bar, or a spinner if total is -1.
func newReplayBar(doing string, total int) replayBar {
	if !isTerminal(os.Stderr) {
		return replayBar{}
	}
	return replayBar{progressbar.NewOptions(total,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetDescription(doing),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetSpinnerChangeInterval(0), // turn on progress, with no goroutine
		progressbar.OptionClearOnFinish(),
	)}
}

func (b replayBar) add(readings int) {
	if b.bar != nil {
		_ = b.bar.Add(readings)
	}
}

func (b replayBar) close() {
	if b.bar != nil {
		_ = b.bar.Clear()
	}
}
