package session

import (
	"math"
	"slices"

	"quasiview/internal/measure/region"
	"quasiview/internal/render"
)

// HistogramBins divides 180° evenly.
const HistogramBins = 60

// Histogram counts the valid pixels of a map. It has no Label if there is no map.
type Histogram struct {
	Label, Unit string
	Span        render.Limits // of the bins
	Counts      [HistogramBins]int
	// Total includes Outside, the few that lie beyond the span.
	Total, Outside int
}

// Histogram counts what the colour scale is of: the exact values, or the model's
// differences from them. It blocks.
func (s *Session) Histogram() (h Histogram) {
	if !s.enter() {
		return h
	}
	defer s.running.Done()
	s.guarded(func() {
		s.withFront(func(n *snapshot) {
			v := s.Choices().view()
			limits, known := s.Limits()
			if !known || v.Mode == render.Mosaic {
				return
			}
			_, raw := n.findings.(rawImage)
			columns := n.columns()
			other, opposed := n.counterpart(v)
			switch model, exact := n.findings.maps(n, v); {
			case raw:
				h = histogramOf(exact, limits)
			case v.Mode == render.Difference && opposed:
				other.Label += ", differential − Lu–Chipman"
				h = histogramOf(differenceMap(exact, other), limits)
			case v.Mode == render.Difference && len(columns) > 1:
				from, less := columns[1], columns[0]
				if _, twoCaptures := n.findings.(studied); twoCaptures { // Their picture is of A − B.
					model, exact, from, less = exact, model, less, from
				}
				exact.Label += ", " + from.heading + " − " + less.heading
				h = histogramOf(differenceMap(model, exact), limits)
			default:
				exact.Label += ", " + columns[0].heading
				h = histogramOf(exact, limits)
			}
		})
	})
	return h
}

func validValue(m region.Map, p int) float64 {
	if m.Valid != nil && !m.Valid[p] {
		return math.NaN()
	}
	return float64(m.Values[p])
}

func differenceMap(model, exact region.Map) region.Map {
	d := region.Map{MapInfo: exact.MapInfo, Values: make([]float32, len(exact.Values))}
	d.Period = 0
	for p := range d.Values {
		difference := validValue(model, p) - validValue(exact, p)
		if exact.Period != 0 {
			difference -= exact.Period * math.Round(difference/exact.Period)
		}
		d.Values[p] = float32(difference)
	}
	return d
}

// histogramOf wraps angles around the limits' middle, as their colours are.
func histogramOf(m region.Map, limits render.Limits) Histogram {
	h := Histogram{Label: m.Label, Unit: m.Unit}
	turnFrom := (limits.Low + limits.High - m.Period) / 2
	if m.Period != 0 {
		h.Span = render.Limits{Low: min(limits.Low, turnFrom), High: max(limits.High, turnFrom+m.Period)}
	} else {
		h.Span = limits.Including(bulkOf(m, limits))
	}
	for p := range m.Values {
		v := validValue(m, p)
		if math.IsNaN(v) {
			continue
		} else if m.Period != 0 {
			v -= m.Period * math.Floor((v-turnFrom)/m.Period)
		}
		if h.Total++; v >= h.Span.Low && v <= h.Span.High {
			h.Counts[min(int(HistogramBins*(v-h.Span.Low)/(h.Span.High-h.Span.Low)), HistogramBins-1)]++
		} else {
			h.Outside++
		}
	}
	return h
}

// bulkOf is the range of all but the wildest values, which would squeeze the
// rest into one bin.
func bulkOf(m region.Map, otherwise render.Limits) render.Limits {
	var sample []float64
	for p, step := 0, render.SampleStep(len(m.Values)); p < len(m.Values); p += step {
		if v := validValue(m, p); !math.IsNaN(v) && !math.IsInf(v, 0) {
			sample = append(sample, v)
		}
	}
	if len(sample) == 0 {
		return otherwise
	}
	slices.Sort(sample)
	wild := len(sample) / 500
	return render.Limits{Low: sample[wild], High: sample[len(sample)-1-wild]}
}
