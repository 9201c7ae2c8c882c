package session

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"strings"
	"time"

	"quasiview/internal/engine"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/quasisvd"
)

// reportInterval keeps numbers readable, and text from taking the frames' time.
const reportInterval = 200 * time.Millisecond

// Report is what has been measured on the frame on show.
type Report struct {
	Name    string // empty until there is a frame
	Capture pipeline.Info
	Number  int // of the frame
	Method  quasisvd.Method
	Where   engine.Where
	Gonum   bool // the exact pane is gonum's

	FrameTime  time.Duration
	Accuracy   Accuracy
	ValidShare float64

	Raw    bool // The camera's images are on show.
	Cutoff int  // zero unless it is ultrasound

	Sources string // what is on show, if that is not a model beside the exact SVD
	Pointer string // the value under it

	// These are measured only while the panel is open.
	Pixel    Pixel // about the pixel under the pointer
	Regions  []RegionReport
	Measured string      // what their list holds
	Detail   string      // the selected region's pixel counts
	Chart    image.Image // the selection's rose, profile or distributions
}

// Report returns the latest report.
func (s *Session) Report() Report { return get(s, func() Report { return s.report }) }

func (s *Session) measureOnce() {
	s.withFront(func(n *snapshot) {
		r := s.measured(n)
		c := s.Choices()
		if both, is := n.findings.(decompositions); is {
			r.Accuracy = s.accuracyOf(both, n, c.view())
		}
		if s.inspect(&r, n, c); c.Panel && !c.Theatre {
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
		Name: n.shot.doc.name, Capture: n.shot.info, Number: n.shot.number, Method: n.job.Method, Where: n.where, Gonum: n.gonum, FrameTime: n.elapsed,
	}
	n.findings.summarise(&r)
	return r
}

// Status is the report in one line.
func (r Report) Status() string {
	switch {
	case r.Sources != "":
		return r.Sources
	case r.Raw:
		return "Raw images: the arrow keys step through them, and W goes to the maps."
	case r.Cutoff > 0:
		caution := clutter.Caution(r.Method.Model)
		return fmt.Sprintf("Power Doppler SSIM %.3f  ·  %.0f ms a block  ·  %v  ·  %s",
			r.Accuracy.SSIM, metrics.Milliseconds(r.FrameTime), r.Where, cmp.Or(caution, "drag on the curve to move the cutoff"))
	}
	var parts []string
	if a := r.Accuracy; a.Median.Applies() && a.Map.Label != "" {
		parts = append(parts, fmt.Sprintf("%s error: median %s, 95th percentile %s", a.Map.Label, figure(a.Median, a.Map.Unit), figure(a.P95, a.Map.Unit)))
	}
	parts = append(parts, fmt.Sprintf("%.1f%% valid", 100*r.ValidShare), fmt.Sprintf("%.1f ms a frame", metrics.Milliseconds(r.FrameTime)), r.Where.String())
	return strings.Join(parts, "  ·  ")
}

// Comparison is compare's table for one frame. It is empty until one is asked for.
type Comparison struct {
	Caption string
	Table   [][]string // headings first
}

// Comparison returns the latest table for the open capture.
func (s *Session) Comparison() Comparison {
	return get(s, func() Comparison { return s.doc.comparison })
}

// Compare scores the models on the frame on show, with or without the slow
// comparison methods. It blocks.
func (s *Session) Compare(slow bool) error {
	if !s.enter() {
		return context.Canceled
	}
	defer s.running.Done()
	var n *snapshot
	s.withFront(func(front *snapshot) { n = front.clone() })
	if n == nil {
		return errNothingOpen
	}
	ctx, cancel := context.WithCancel(n.shot.doc.ctx)
	defer cancel()
	t := s.startTask("Comparing the models", cancel)
	defer t.end()
	table, err := n.findings.compare(ctx, n, slow, t)
	if err != nil {
		return err
	}
	s.locked(func() { n.shot.doc.comparison = Comparison{n.shot.caption(), table.Cells()} })
	s.changed()
	return nil
}
