package ultrasound

import (
	"math"
	"math/cmplx"
	"slices"

	"quasiview/internal/format/ndarray"
)

// sampleSide bounds each axis of a Sample.
const sampleSide = 64

// Sample is a box from the middle of a stack, with the axes that the file has.
// It tells what kind of data that is, and which axis is time.
type Sample struct {
	shape   [3]int
	complex bool
	values  []complex128 // in C order
}

// Look reads the sample of one of Stacks.
func Look(a ndarray.Array) (*Sample, error) {
	s := &Sample{complex: isComplex(a)}
	for axis, length := range a.Shape {
		s.shape[axis] = min(length, sampleSide)
	}
	s.values = make([]complex128, s.shape[0]*s.shape[1]*s.shape[2])
	for i, part := range partsOf(a) {
		if err := s.add(part, [...]complex128{1, 1i}[i]); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// add reads in the file's order, since a compressed file cannot go back.
func (s *Sample) add(a ndarray.Array, unit complex128) error {
	if err := a.CheckSize(); err != nil || len(s.values) == 0 {
		return err
	}
	slow, fast := 0, 2
	if a.Fortran {
		slow, fast = 2, 0
	}
	start := func(axis int) int { return (a.Shape[axis] - s.shape[axis]) / 2 }
	width := valuesPerElement(a)
	run := make([]float32, s.shape[fast]*width)
	for line := range s.shape[slow] * s.shape[1] {
		i, j := line/s.shape[1], line%s.shape[1]
		if err := readElements(run, a, ((start(slow)+i)*a.Shape[1]+start(1)+j)*a.Shape[fast]+start(fast)); err != nil {
			return err
		}
		for k := range s.shape[fast] {
			v := complex(float64(run[k*width]), 0)
			if width == 2 {
				v += complex(0, float64(run[2*k+1]))
			}
			if !cmplx.IsNaN(v) && !cmplx.IsInf(v) {
				s.values[i*s.stride(slow)+j*s.stride(1)+k*s.stride(fast)] += unit * v
			}
		}
	}
	return nil
}

func (s *Sample) stride(axis int) int { return ndarray.Shape(s.shape[axis+1:]).Len() }

// IsMatrices reports whether most of the sample is Mueller matrices, whole or
// without a last row or column, on one axis or on two.
func (s *Sample) IsMatrices() bool {
	a, b, c := s.shape[0], s.shape[1], s.shape[2]
	side := func(n int) bool { return n == 3 || n == 4 }
	flat := func(n int) bool { return n == 9 || n == 12 || n == 16 }
	return !s.complex && (flat(a) && s.matrices(a, b*c) || flat(c) && s.matrices(c, 1) ||
		side(a) && side(b) && s.matrices(a*b, c) || side(b) && side(c) && s.matrices(b*c, 1))
}

// matrices tests groups of n values, a stride apart, by what holds in any order
// of the elements: M11 is the largest, and the squares add up to at most 4·M11².
// Echoes fail it, since no one frame outweighs the rest.
func (s *Sample) matrices(n, stride int) bool {
	lit, physical := 0, 0
	for group := range len(s.values) / n {
		values := s.values[group/stride*n*stride+group%stride:]
		largest, squares := 0.0, 0.0
		for e := range n {
			v := real(values[e*stride])
			largest, squares = max(largest, math.Abs(v)), squares+v*v
		}
		if m11 := real(values[0]); largest > 0 {
			if lit++; largest <= 1.1*m11 && squares <= 4.6*m11*m11 {
				physical++
			}
		}
	}
	return 2*physical > lit
}

// HasNegatives reports whether a real part is too far below zero to be an intensity.
func (s *Sample) HasNegatives() bool {
	var least, greatest float64
	for _, v := range s.values {
		least, greatest = min(least, real(v)), max(greatest, real(v))
	}
	return least < -0.02*greatest
}

// MayBeIntensities reports whether the sample is like a polarimeter's raw
// images, which jump in brightness as a whole along the first or the last axis.
func (s *Sample) MayBeIntensities() bool {
	if s.complex || s.HasNegatives() {
		return false
	}
	return slices.ContainsFunc([]int{0, 2}, func(axis int) bool {
		n, stride := s.shape[axis], s.stride(axis)
		sums := make([]float64, n)
		for i, v := range s.values {
			sums[i/stride%n] += real(v)
		}
		var jumps, total float64
		for i := 1; i < n; i++ {
			jumps, total = jumps+math.Abs(sums[i]-sums[i-1]), total+sums[i]
		}
		// Across speckle the sums jump too, but then the pixels of one image do not move together.
		return jumps > 0.1*total && s.change(1, 1) < s.change(axis, 1)/2
	})
}

// change is 0 where the values repeat after lag steps along an axis, but for a
// common phase, and 1 where they are unrelated or there are none.
func (s *Sample) change(axis, lag int) float64 {
	var mean, product complex128
	for _, v := range s.values {
		mean += v
	}
	mean /= complex(float64(len(s.values)), 0)
	var before, after float64
	n, stride := s.shape[axis], s.stride(axis)
	for i, v := range s.values {
		if i/stride%n+lag < n {
			a, b := v-mean, s.values[i+lag*stride]-mean
			product += a * cmplx.Conj(b)
			before, after = before+real(a*cmplx.Conj(a)), after+real(b*cmplx.Conj(b))
		}
	}
	if before == 0 || after == 0 {
		return 1
	} else if !s.complex {
		return 1 - max(real(product), 0)/math.Sqrt(before*after)
	}
	return 1 - cmplx.Abs(product)/math.Sqrt(before*after)
}

// likeTime returns the axis, if there is one, along which the echoes change far
// less than along both others. Tissue stays from frame to frame, while speckle
// differs within a few pixels.
func (s *Sample) likeTime() (axis int, found bool) {
	for _, lag := range []int{4, 16} { // Fast tissue shows at the one, and coarse speckle at the other.
		lag = max(min(lag, slices.Min(s.shape[:])/2), 1)
		changes := [3]float64{s.change(0, lag), s.change(1, lag), s.change(2, lag)}
		for axis, least := range changes {
			if others := min(changes[(axis+1)%3], changes[(axis+2)%3]); others > least+0.4 || others > max(0.2, 5*least) {
				return axis, true
			}
		}
	}
	return 0, false
}

// warnings say why the sample may not be a recording whose time is that axis.
func (s *Sample) warnings(time int) []string {
	if s.MayBeIntensities() {
		return []string{"it is read as ultrasound, but looks like a polarimeter's raw images; if it is, reduce them to Mueller matrices first"}
	}
	axis, found := s.likeTime()
	if !found || axis == time {
		return nil
	}
	return []string{[...]string{
		"the first axis looks far more like time than the last; if it is, give --time-axis first",
		"the middle axis looks far more like time than the others; if it is, save the stack as (depth, width, frames)",
		"the last axis looks far more like time than the first; if it is, give --time-axis last",
	}[axis]}
}
