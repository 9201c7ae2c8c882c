// Package metrics measures how far a model's result is from the exact one.
package metrics

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
)

// Figure is a measurement, or None. In JSON, None is null.
type Figure float64

// None is the figure that does not apply.
func None() Figure { return Figure(math.NaN()) }

// Applies reports whether f is a number.
func (f Figure) Applies() bool { return !math.IsNaN(float64(f)) && !math.IsInf(float64(f), 0) }

// String gives seven digits, or nothing for None, as a CSV cell wants.
func (f Figure) String() string {
	if !f.Applies() {
		return ""
	}
	return strconv.FormatFloat(float64(f), 'g', 7, 64)
}

// Text formats a figure for people, with a dash for None.
func (f Figure) Text(format string) string {
	if !f.Applies() {
		return "–"
	}
	return fmt.Sprintf(format, float64(f))
}

// MarshalJSON writes a number or null.
func (f Figure) MarshalJSON() ([]byte, error) {
	if !f.Applies() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

// UnmarshalJSON reads a number or null.
func (f *Figure) UnmarshalJSON(text []byte) error {
	*f = None() // which null leaves as it is
	return json.Unmarshal(text, (*float64)(f))
}

// Quantiles sorts values and returns the quantiles at the given shares,
// interpolated as NumPy does, or None if there are no values.
func Quantiles[T float32 | float64](values []T, shares ...float64) []Figure {
	slices.Sort(values)
	quantiles := make([]Figure, len(shares))
	for i, share := range shares {
		if len(values) == 0 {
			quantiles[i] = None()
			continue
		}
		whole, fraction := math.Modf(share * float64(len(values)-1))
		low, high := float64(values[int(whole)]), float64(values[min(int(whole)+1, len(values)-1)])
		quantiles[i] = Figure(low + fraction*(high-low))
	}
	return quantiles
}

// Spread is a mean and a standard deviation over frames.
type Spread struct{ Mean, Deviation Figure }

// SpreadOf summarises the figures that apply. One figure has no deviation.
func SpreadOf(figures []Figure) Spread {
	var values []float64
	for _, f := range figures {
		if f.Applies() {
			values = append(values, float64(f))
		}
	}
	if len(values) == 0 {
		return Spread{None(), None()}
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return Spread{Figure(mean), Figure(deviation)}
}
