package session

import (
	"math"
	"testing"

	"quasiview/internal/measure/region"
	"quasiview/internal/render"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

func TestAHistogramCountsValidPixels(t *testing.T) {
	m := region.Map{Values: []float32{0, 10.5, 10.7, 60, 20, float32(math.NaN()), float32(math.Inf(1))}, Valid: []bool{true, true, true, true, false, true, true}}
	want := Histogram{Span: render.Limits{High: 60}, Counts: [HistogramBins]int{0: 1, 10: 2, 59: 1}, Total: 5, Outside: 1}
	if got := histogramOf(m, render.Limits{Low: 5, High: 30}); got != want {
		t.Errorf("%+v", got)
	}
}

func TestAHistogramWrapsAngles(t *testing.T) {
	angles := func(values ...float32) region.Map {
		return region.Map{MapInfo: lupchipman.MapInfo{Period: 180}, Values: values}
	}
	if h := histogramOf(angles(1, 179), render.Limits{Low: -10, High: 10}); h.Span.Low != -90 || h.Counts[29] != 1 || h.Counts[30] != 1 {
		t.Errorf("%+v", h)
	}
	testkit.Near(t, "1° − 179°", float64(differenceMap(angles(1), angles(179)).Values[0]), 2, 0)
}

func TestTheHistogramIsOfTheExactValues(t *testing.T) {
	s := start(t, Host{})
	s.Choose(func(c *Choices) { c.View.Quantity = render.Of(lupchipman.LinearRetardance) })
	open(t, s, smallCapture(t, 1))
	before := s.Histogram()
	s.Choose(func(c *Choices) { c.Model = quasisvd.Exact })
	testkit.Must(t, s.Settle(t.Context()))
	if after := s.Histogram(); before.Total == 0 || before.Unit != "°" || after != before {
		t.Errorf("%+v became %+v", before, after)
	}
}
