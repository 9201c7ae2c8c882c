package noise

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/linalg/gemm"
	"quasiview/lupchipman"
)

const (
	runs, runLength = 192, 12 // of pixels that are looked at
	levels          = 8       // of M11, that the law is fitted to
)

// residual is what a 3×3 filter leaves of a pixel's elements over M11. The filter
// is blind to slopes, and to edges along the rows or the columns.
type residual struct {
	values    [15]float64
	intensity float64
	size      float64 // the sum of squares, in whatever metric is at hand
}

type sample struct {
	residuals [runs * runLength]residual
	order     [runs * runLength]*residual
	sizes     [runs * runLength]float64
	rows      [runs * runLength * 16]float64 // of values, padded for the product
	sums      [16 * 16]float64
}

var samples = sync.Pool{New: func() any { return new(sample) }}

// Estimate fills in the model from a frame that no filter has changed. A frame
// with too few sound pixels counts as clean.
func (m *Model) Estimate(f *lupchipman.Frame) {
	s := samples.Get().(*sample)
	defer samples.Put(s)
	m.Reset()
	m.Known, m.Law = true, [3]float64{1}
	found := s.take(f)
	if len(found) < 30 || smooth(found) {
		return
	}
	slices.SortFunc(found, func(a, b *residual) int { return cmp.Compare(a.intensity, b.intensity) })
	if len(found) >= 30*levels {
		m.Law = s.fitLaw(found)
	}
	for _, r := range found {
		variance := m.Law[0] + (m.Law[1]+m.Law[2]/r.intensity)/r.intensity
		floats.Scale(1/math.Sqrt(variance), r.values[:])
		r.size /= variance
	}
	// Edges are left out: first by their size, and then by their size for their direction.
	s.cover(m, found, 4*s.median(found))
	whiten, _ := m.whitening()
	for _, r := range found {
		r.size = 0
		for i := range whiten {
			v := dot(whiten[i][:i+1], r.values[:i+1])
			r.size += v * v
		}
	}
	s.cover(m, found, 2.5*s.median(found))
}

// smooth reports whether the residuals are the scene's own curvature, which is
// alike from pixel to pixel. Those of noise alternate, with a correlation of −⅔.
func smooth(found []*residual) bool {
	alike := 0
	for i, r := range found[1:] {
		if dot(r.values[:], found[i].values[:]) > 0 {
			alike++
		}
	}
	return 10*alike > 6*len(found)
}

// dot is gonum's, whose arguments would have to live on the heap.
func dot(a, b []float64) (total float64) {
	for i, v := range a {
		total += v * b[i]
	}
	return total
}

func sum(a []float64) (total float64) {
	for _, v := range a {
		total += v
	}
	return total
}

// take looks at short runs of pixels, spread over the frame.
func (s *sample) take(f *lupchipman.Frame) []*residual {
	found, length := s.order[:0], min(runLength, f.Width-2)
	if length < 1 || f.Height < 3 {
		return nil
	}
	perRow := (f.Width - 2) / length
	places := (f.Height - 2) * perRow
	for i, count := 0, min(runs, places); i < count; i++ {
		place := i*places/count + i*7919%(places/count) // The offset keeps the runs from lining up.
		corner := place/perRow*f.Width + place%perRow*length
		var columns [runLength + 2]residual // second differences down each column
		for x := range length + 2 {
			for y, weight := range [...]float64{1, -2, 1} {
				columns[x].add(f, corner+y*f.Width+x, weight)
			}
		}
		for x := range length {
			r, a, b, c := &s.residuals[len(found)], &columns[x], &columns[x+1], &columns[x+2]
			for e := range r.values {
				r.values[e] = (a.values[e] - 2*b.values[e] + c.values[e]) / 6
			}
			if r.intensity, r.size = (a.intensity+b.intensity+c.intensity)/9, dot(r.values[:], r.values[:]); r.size < 1e12 { // and not NaN
				found = append(found, r)
			}
		}
	}
	return found
}

func (r *residual) add(f *lupchipman.Frame, p int, weight float64) {
	m11 := float64(f.Data[p])
	if !(m11 > 0) || len(f.Saturated) > 0 && f.Saturated[p] {
		m11 = math.NaN()
	}
	r.intensity, weight = r.intensity+m11, weight/m11
	data, pixels := f.Data, f.Pixels()
	for e := range r.values {
		p += pixels
		r.values[e] += weight * float64(data[p])
	}
}

func (s *sample) median(residuals []*residual) float64 {
	sizes := s.sizes[:len(residuals)]
	for i, r := range residuals {
		sizes[i] = r.size
	}
	return middleOf(sizes)
}

// middleOf returns what sorting would put in the middle, by Hoare's selection.
func middleOf(values []float64) float64 {
	middle := len(values) / 2
	for low, high := 0, len(values)-1; low < high; {
		i, j, pivot := low, high, values[middle]
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for values[j] > pivot {
				j--
			}
			if i <= j {
				values[i], values[j], i, j = values[j], values[i], i+1, j-1
			}
		}
		if j < middle {
			low = i
		}
		if i > middle {
			high = j
		}
	}
	return values[middle]
}

// fitLaw takes residuals in the order of their M11. It fits the median size at
// each level, relatively, with terms that are not negative.
func (s *sample) fitLaw(found []*residual) (law [3]float64) {
	var terms [3][levels]float64 // each over the size that it is to explain
	middle, typical := found[len(found)/2].intensity, s.median(found)
	for level := range levels {
		part := found[level*len(found)/levels : (level+1)*len(found)/levels]
		size, dimness := s.median(part)/typical, middle/part[len(part)/2].intensity
		if !(size > 1e-6 && size < 1e12) { // Part of the frame is clean.
			return [3]float64{1}
		}
		terms[0][level], terms[1][level], terms[2][level] = 1/size, dimness/size, dimness*dimness/size
	}
	// Coordinate descent from shot noise, which stays if the levels are too alike to tell.
	law[1] = sum(terms[1][:]) / dot(terms[1][:], terms[1][:])
	for step := range 600 {
		term, miss := terms[step%3][:], 0.0
		for level, v := range term {
			miss += v * (1 - law[0]*terms[0][level] - law[1]*terms[1][level] - law[2]*terms[2][level])
		}
		law[step%3] = max(0, law[step%3]+miss/dot(term, term))
	}
	all := sum(law[:])
	return [3]float64{law[0] / all, law[1] / all * middle, law[2] / all * middle * middle}
}

// cover sets the covariance from the residuals up to a size.
func (s *sample) cover(m *Model, residuals []*residual, limit float64) {
	count := 0
	for _, r := range residuals {
		if r.size <= limit {
			copy(s.rows[16*count:], r.values[:])
			count++
		}
	}
	rows, sums := gemm.View(count, 16, s.rows[:]), gemm.View(16, 16, s.sums[:])
	gemm.Mul(sums, rows.T(), rows)
	for i := range m.Covariance {
		for j := range m.Covariance[i] {
			m.Covariance[i][j] = sums.At(i, j) / float64(count)
		}
	}
}
