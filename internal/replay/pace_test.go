package replay

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

func TestPace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pace, began, first := Pace{Speed: 60}, time.Now(), time.Unix(1772438400, 0)
		for minute := range 4 {
			due := time.Duration(minute) * time.Second
			if err := pace.Wait(t.Context(), first.Add(60*due)); err != nil || time.Since(began) != due {
				t.Fatalf("minute %d was due after %v, with error %v", minute, time.Since(began), err)
			}
			time.Sleep(300 * time.Millisecond) // sending takes time, which must not add up
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if err := pace.Wait(ctx, first.AddDate(500, 0, 0)); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("a long wait ended with %v", err)
		}
	})
}
