package eventtime

// Silence means little in a feed that is often silent, so the Assembler learns
// how long the feed pauses.

// notePause measures the silence before a message. live says that the message
// was sent just now.
func (a *Assembler) notePause(tick int64, live bool, wall int64) {
	if tick < a.Front || tick > a.Front+a.step {
		return // a straggler or a stray says nothing of the feed's pace
	}
	if pause := wall - a.spoke; live {
		a.Pause = max(a.Pause, min(pause, a.step))
		if tick == a.Front && a.grace <= pause && pause <= a.step {
			a.Linger = max(a.Linger, pause)
		}
	}
	a.spoke = wall
}

// fade is applied to a learnt pause at every tick, so that an old one is forgotten.
func fade(pause int64) int64 { return pause * 15 / 16 }

// keepsTime reports whether a tick is as far beyond the front as the wall clock
// has gone on since. The feed then lags as it did, and the gap is real.
func (a *Assembler) keepsTime(tick, wall int64) bool {
	expected := a.Front + wall - a.FrontAt
	return a.Front != never && expected-2*a.step-a.grace <= tick && tick <= expected+a.step
}
