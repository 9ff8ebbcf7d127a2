package cli

import (
	"context"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/tailback/tailback/internal/testkit/need"
)

// browser is one tab of headless Chromium.
type browser struct {
	t      *testing.T
	ctx    context.Context
	finish func() // reads the console to its end; call it before the server stops
}

// newBrowser skips the test without Chromium. Any error in the console fails it.
func newBrowser(t *testing.T) *browser {
	program := need.Program(t, "chromium", "chromium-browser", "google-chrome")
	ctx, cancel := context.WithTimeout(t.Context(), 4*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx, chromedp.WithAllocatorOptions(
		chromedp.ExecPath(program), chromedp.DisableGPU, chromedp.WindowSize(1280, 800), chromedp.StartTimeout(time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // as root it does not start otherwise
	))
	t.Cleanup(cancel)
	b := &browser{t: t, ctx: ctx}
	b.do(chromedp.Navigate("about:blank"))

	console, heard := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(heard)
		for m, err := range console {
			switch {
			case err != nil:
				if t.Context().Err() == nil {
					t.Errorf("reading the console: %v", err)
				}
				return
			case m.Text == "the test is over":
				return
			case strings.Contains(m.String(), "status of 401"): // how the map learns that it needs a token
			case m.Type == chromedp.ConsoleError || m.IsException():
				t.Errorf("the console shows %s (%s:%d)", m, m.URL, m.Line+1)
			}
		}
	}()
	t.Cleanup(func() { cancel(); <-heard })
	b.finish = func() {
		b.eval(`console.log("the test is over")`) // messages come in order, so none is missed
		<-heard
	}
	return b
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

// eval returns the value of a JavaScript expression, as text.
func (b *browser) eval(expression string) string {
	b.t.Helper()
	text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	if err != nil {
		b.t.Fatalf("%s: %v", expression, err)
	}
	return text
}

// await waits until a JavaScript expression is truthy.
func (b *browser) await(what, expression string) {
	b.t.Helper()
	for end := time.Now().Add(time.Minute); b.eval("!!("+expression+")") != "true"; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(end) {
			b.t.Fatalf("never saw %s: %s\nThe page says:\n%s", what, expression, b.eval("document.body.innerText"))
		}
	}
}
