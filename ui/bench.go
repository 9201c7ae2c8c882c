package ui

import (
	"context"
	"image"
	"slices"
	"time"

	"fyne.io/fyne/v2"

	"quasiview/internal/measure/metrics"
	"quasiview/internal/viewer/session"
)

// benchRate is how fast frames arrive: the most that Fyne paints.
const benchRate = 60

// bench plays frames in the window and counts those that reach the screen.
func (w *window) bench(b *session.Bench) {
	defer fyne.Do(w.quit)
	s := w.session
	if len(w.launch.Paths) == 0 {
		b.Err = s.OpenPhantom(w.launch.Read)
	} else {
		b.Err = s.OpenRepeating(w.launch.Paths[0], w.launch.Read)
	}
	if b.Err != nil {
		return
	}
	s.SetRate(benchRate)
	for _, method := range b.Methods {
		s.Choose(func(c *session.Choices) { c.Model, c.Refine = method.Model, method.Refine })
		if b.Err = s.Settle(context.Background()); b.Err != nil {
			return
		}
		rate := session.Rate{Model: method.Model, ReadyMade: w.paintReadyMade(b.Duration)}
		s.TogglePlay()
		time.Sleep(b.Duration / 4)
		delays := w.paintLive(b.Duration)
		s.TogglePlay()
		quantiles := metrics.Quantiles(delays, 0.5, 0.95)
		rate.Where, rate.Shown, rate.Delay, rate.DelayP95 = s.Report().Where, float64(len(delays))/b.Duration.Seconds(), quantiles[0], quantiles[1]
		b.Rates = append(b.Rates, rate)
	}
}

// intercepting has the picture's widget call intercept, on the UI thread, for a while.
func (w *window) intercepting(duration time.Duration, intercept func(*session.Picture) image.Image) {
	fyne.DoAndWait(func() {
		w.picture.intercept = intercept
		w.picture.raster.Refresh()
	})
	time.Sleep(duration)
	fyne.DoAndWait(func() { w.picture.intercept = nil })
	fyne.DoAndWait(func() {}) // What the last paint queued has run now.
}

// paintLive returns the delay of each new frame that is painted, in ms. Fyne
// runs what is queued during a paint once that is on the screen.
func (w *window) paintLive(duration time.Duration) (delays []float64) {
	var last time.Time
	w.intercepting(duration, func(p *session.Picture) image.Image {
		if arrived := p.Arrived; arrived != last {
			if !last.IsZero() {
				fyne.Do(func() { delays = append(delays, float64(metrics.Milliseconds(time.Since(arrived)))) })
			}
			last = arrived
		}
		return p.RGBA
	})
	return delays
}

// paintReadyMade returns the frames a second of the window alone.
func (w *window) paintReadyMade(duration time.Duration) float64 {
	var (
		pictures [2]*image.RGBA
		painted  int
	)
	w.intercepting(duration, func(p *session.Picture) image.Image {
		if painted++; pictures[painted%2] == nil {
			pictures[painted%2] = &image.RGBA{Pix: slices.Clone(p.Pix), Stride: p.Stride, Rect: p.Rect}
		}
		fyne.Do(w.picture.raster.Refresh)
		return pictures[painted%2]
	})
	return float64(painted) / duration.Seconds()
}
