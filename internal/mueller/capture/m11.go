package capture

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"quasiview/lupchipman"
)

// M11 says what a file's first element is. The zero value goes by the values.
type M11 string

const (
	m11Alone  M11 = "alone"  // It is the intensity, and the others are normalised.
	m11Shared M11 = "shared" // All elements have one scale.
)

// RestoreScale multiplies the other elements by M11, in first and in later
// frames, where M11 alone kept the intensity. It reports whether it does. Such
// matrices would pass for those of a nearly perfect depolariser.
func (s *Image) RestoreScale(first *lupchipman.Frame, look Look, given M11) bool {
	if given == "" {
		switch likely, sure := look.m11Alone(); {
		case sure:
			given, s.Warnings = m11Alone, append(s.Warnings, "M11 alone kept the intensity, so the other elements are read as normalised; --m11 shared prevents that")
		case likely:
			s.Warnings = append(s.Warnings, "the other elements do not grow with M11; if they are normalised, and M11 alone kept the intensity, give --m11 alone")
		}
	}
	if given != m11Alone {
		return false
	}
	scale := func(f *lupchipman.Frame, _ int) error {
		for e := 1; e < 16; e++ {
			plane := f.Plane(e/4, e%4)
			for p, m11 := range f.Plane(0, 0) {
				plane[p] *= m11
			}
		}
		return nil
	}
	s.then(scale)
	return scale(first, 0) == nil
}

// m11Alone asks whether the other elements look normalised. That is sure if they
// are absurdly small beside M11, or exceed it, and likely if they ignore its changes.
func (l Look) m11Alone() (likely, sure bool) {
	var m11s, largest []float64 // logarithms
	normalised := 0
	for p := range l.Sample.Pixels() {
		m, most := l.Sample.At(p), 0.0
		for e := 1; e < 16; e++ {
			most = max(most, math.Abs(m[e/4][e%4]))
		}
		if m11 := m[0][0]; m11 > 0 && most > 0 {
			m11s, largest = append(m11s, math.Log(m11)), append(largest, math.Log(most))
			if m[0][0] = 1; m11 != 1 && most > 0.03 && m.Physical(lenient) {
				normalised++
			}
		}
	}
	if len(m11s) == 0 || float64(normalised) < 0.8*float64(len(m11s)) || l.Positive > 0.5 && l.Raw > 0.2 {
		return false, false
	}
	_, slope := stat.LinearRegression(m11s, largest, nil, false)
	varies, m11 := stat.StdDev(m11s, nil) > 0.03, math.Exp(stat.Mean(m11s, nil))
	if varies && slope > 0.5 {
		return false, false
	}
	ratio := math.Exp(stat.Mean(largest, nil)) / m11
	return varies && math.Abs(slope) < 0.15 && m11 > 1.2, ratio < 0.02 || ratio > 1.2
}
