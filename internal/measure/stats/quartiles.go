package stats

import (
	"math"
	"slices"

	"quasiview/internal/measure/metrics"
)

// Quartiles are interpolated as NumPy's are. Those of an angle are taken around
// its circular median, so Lower is above Upper where the half between them wraps.
type Quartiles struct {
	Median metrics.Figure `json:"median"`
	Lower  metrics.Figure `json:"q1"`
	Upper  metrics.Figure `json:"q3"`
}

// QuartilesOf overwrites the values, which must be finite. An angle has a
// period, and wraps around at least.
func QuartilesOf(values []float64, period, least float64) Quartiles {
	wrapped := func(v float64) float64 { return v - period*math.Floor((v-least)/period) }
	if period != 0 && len(values) > 0 {
		for i, v := range values {
			values[i] = wrapped(v)
		}
		slices.Sort(values)
		cut := bestCut(values, period)
		for i := range cut {
			values[i] += period
		}
		values = slices.Concat(values[cut:], values[:cut])
	}
	q := metrics.Quantiles(values, 0.5, 0.25, 0.75)
	for i := 0; period != 0 && i < len(q); i++ {
		q[i] = metrics.Figure(wrapped(float64(q[i])))
	}
	return Quartiles{q[0], q[1], q[2]}
}

// bestCut returns the sorted angle before which the circle is best laid flat:
// where the distances from the median have the least sum. That sum is the
// upper half's less the lower half's.
func bestCut(sorted []float64, period float64) (best int) {
	n, half := len(sorted), len(sorted)/2
	at := func(i int) float64 { return sorted[i%n] + period*float64(i/n) }
	sum, least := 0.0, 0.0 // from that of the first cut
	for cut := range n - 1 {
		if sum += at(cut+n) - at(cut+n-half) - at(cut+half) + at(cut); sum < least {
			best, least = cut+1, sum
		}
	}
	return best
}
