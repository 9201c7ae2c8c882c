package session

import (
	"cmp"
	"fmt"
	"image"
	"strings"
	"time"

	"quasiview/internal/capture"
	"quasiview/internal/clutter"
	"quasiview/internal/engine"
	"quasiview/internal/metrics"
	"quasiview/internal/render"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// reportInterval keeps numbers readable, and text from taking the frames' time.
const reportInterval = 200 * time.Millisecond

// Report is what has been measured on the frame on show.
type Report struct {
	Name    string // empty until there is a frame
	Capture capture.Info
	Number  int // of the frame
	Method  quasisvd.Method
	Where   engine.Where
	Gonum   bool // the exact pane is gonum's

	FrameTime                 time.Duration
	AzimuthMedian, AzimuthP95 metrics.Figure
	ValidShare                float64

	Cutoff int // zero unless it is ultrasound

	// These are measured only while the panel is open.
	Pixel    string // about the pixel under the pointer
	Regions  []RegionReport
	Measured string      // what their means are of
	Detail   string      // about the selected region
	Chart    image.Image // its rose or its profile
}

// Report returns the latest report.
func (s *Session) Report() (r Report) {
	s.locked(func() { r = s.report })
	return r
}

func (s *Session) measureOnce() {
	s.withFront(func(n *snapshot) {
		r := s.measured(n)
		if c := s.Choices(); c.Panel && !c.Theatre {
			r.Pixel = s.inspect(n, c.View)
			s.measureRegions(&r, n, c.View)
		}
		s.locked(func() { s.report = r })
	})
	s.changed()
	select {
	case <-s.ctx.Done():
	case <-time.After(reportInterval):
	}
}

func (s *Session) measured(n *snapshot) Report {
	r := Report{
		Name: n.shot.source.name, Capture: n.shot.info, Number: n.shot.number, Method: n.job.method, Where: n.where, Gonum: n.gonum, FrameTime: n.elapsed,
	}
	if n.doppler != nil {
		r.Cutoff = n.doppler.cutoff
		return r
	}
	misses := metrics.MapErrors(n.model.Result, n.exact.Result, lupchipman.Azimuth, render.SampleStep(n.shot.Pixels()))
	azimuth := metrics.Quantiles(misses, 0.5, 0.95)
	r.AzimuthMedian, r.AzimuthP95, r.ValidShare = azimuth[0], azimuth[1], n.exact.ValidShare()
	return r
}

// Status is the report in one line.
func (r Report) Status() string {
	if r.Cutoff > 0 {
		caution := clutter.Caution(r.Method.Model)
		return fmt.Sprintf("%v  ·  %.0f ms a block  ·  %s", r.Where, metrics.Milliseconds(r.FrameTime), cmp.Or(caution, "drag on the curve to move the cutoff"))
	}
	parts := []string{r.Where.String(), fmt.Sprintf("%.1f ms a frame", metrics.Milliseconds(r.FrameTime))}
	if r.AzimuthMedian.Applies() {
		parts = append(parts, fmt.Sprintf("azimuth error: median %.2f°, 95th percentile %.2f°", r.AzimuthMedian, r.AzimuthP95))
	}
	return strings.Join(append(parts, fmt.Sprintf("%.1f%% valid", 100*r.ValidShare)), "  ·  ")
}
