package main

import "math"

// The planes of the coherency matrix's eigen-solver.
var (
	tCoherency = field("coherency", 16, "4·H, packed: real parts on and above the diagonal, imaginary parts below")
	tModesRe   = field("modesRe", 16, "its eigenvectors, as columns")
	tModesIm   = field("modesIm", 16, "their imaginary parts")
	tUnknown   = field("unknown", 1, "NaN where there is no coherency matrix, else 0")
)

// term is an element of the Mueller matrix, with a sign.
type term struct {
	sign     float64
	row, col int
}

// coherencyTerms add up to each plane of tCoherency. The sums are orthogonal,
// so the same table leads back.
var coherencyTerms = [16][]term{
	{{1, 0, 0}, {1, 1, 1}, {1, 2, 2}, {1, 3, 3}}, {{1, 0, 1}, {1, 1, 0}}, {{1, 0, 2}, {1, 2, 0}}, {{1, 0, 3}, {1, 3, 0}},
	{{1, 3, 2}, {-1, 2, 3}}, {{1, 0, 0}, {1, 1, 1}, {-1, 2, 2}, {-1, 3, 3}}, {{1, 1, 2}, {1, 2, 1}}, {{1, 1, 3}, {1, 3, 1}},
	{{1, 1, 3}, {-1, 3, 1}}, {{1, 0, 3}, {-1, 3, 0}}, {{1, 0, 0}, {-1, 1, 1}, {1, 2, 2}, {-1, 3, 3}}, {{1, 2, 3}, {1, 3, 2}},
	{{1, 2, 1}, {-1, 1, 2}}, {{1, 2, 0}, {-1, 0, 2}}, {{1, 0, 1}, {-1, 1, 0}}, {{1, 0, 0}, {-1, 1, 1}, {-1, 2, 2}, {1, 3, 3}},
}

// finite follows normalize, and leaves physical only the eigenvalues to test:
// polarisers and negative determinants have a coherency matrix too.
func finite(k *kernel) {
	m, m11 := loadAll(tMueller), load(k.strided("frame", 1)[0])
	nan := c(math.NaN())
	k.store(tUnknown[0], ifLess(c(0), m11, ifLess(dot(m, m), c(1e20), c(0), nan), nan))
	k.store(tBlank[0], c(0))
	k.store(tProper[0], c(1))
}

func coherency(k *kernel) {
	m := loadMatrix(tMueller)
	for e, terms := range coherencyTerms {
		sum := m[terms[0].row][terms[0].col]
		for _, t := range terms[1:] {
			sum = sum.plusProduct(c(t.sign), m[t.row][t.col])
		}
		k.store(tCoherency[e], sum)
		one := 0.0
		if e/4 == e%4 {
			one = 1
		}
		k.store(tModesRe[e], c(one))
		k.store(tModesIm[e], c(0))
	}
}

// phasor is a complex value.
type phasor struct{ re, im *value }

func (z phasor) conjugate() phasor {
	if z.im.op == opConstant { // Go would take a difference of constants for an integer.
		return phasor{z.re, c(-float64(z.im.constant))}
	}
	return phasor{z.re, neg(z.im)}
}

// rotation is the unitary matrix with the rows (cos, sin) and (−sin*, cos).
type rotation struct {
	cos *value
	sin phasor
}

// turn multiplies the row (x, y) by the rotation.
func (r rotation) turn(x, y phasor) (_, _ phasor) {
	s := r.sin
	return phasor{
			x.re.times(r.cos).minusProduct(s.re, y.re).minusProduct(s.im, y.im),
			x.im.times(r.cos).minusProduct(s.re, y.im).plusProduct(s.im, y.re),
		}, phasor{
			y.re.times(r.cos).plusProduct(s.re, x.re).minusProduct(s.im, x.im),
			y.im.times(r.cos).plusProduct(s.re, x.im).plusProduct(s.im, x.re),
		}
}

// hermitian is packed like tCoherency.
type hermitian matrix

func (h hermitian) at(i, j int) phasor {
	if i < j {
		return phasor{h[i][j], h[j][i]}
	}
	return h.at(j, i).conjugate()
}

func (h hermitian) set(i, j int, z phasor) {
	if i < j {
		h[i][j], h[j][i] = z.re, z.im
	} else {
		h.set(j, i, z.conjugate())
	}
}

// annul rotates h so that its element (p, q) is zero.
func (h hermitian) annul(p, q int) rotation {
	// What is far below rounding is dropped, before it shrinks to a slow subnormal number.
	z := vector{h[p][q], h[q][p]}
	z = pick(abs(z[0]).plus(abs(z[1])), c(1e-7), vector{c(0), c(0)}, z)
	size2, gap := dot(z, z), h[q][q].minus(h[p][p]).times(c(0.5))
	ratio := sign(gap).over(abs(gap).plus(sqrt(size2.plusProduct(gap, gap))).plus(c(1e-12))) // the tangent over |z|
	shift := ratio.times(size2)
	cos := inverseSqrt(c(1).plusProduct(ratio, shift))
	sin := z.scaled(ratio.times(cos))
	r := rotation{cos, phasor{sin[0], sin[1]}}
	h[p][p], h[q][q], h[p][q], h[q][p] = h[p][p].minus(shift), h[q][q].plus(shift), c(0), c(0)
	for i := range h {
		if i != p && i != q {
			x, y := r.turn(h.at(i, p), h.at(i, q))
			h.set(i, p, x)
			h.set(i, q, y)
		}
	}
	return r
}

// hermitianSweep takes the pairs two by two, so that independent rotations overlap in time.
func hermitianSweep(k *kernel) {
	h, re, im := hermitian(loadMatrix(tCoherency)), loadMatrix(tModesRe), loadMatrix(tModesIm)
	for _, pair := range [][2]int{{0, 1}, {2, 3}, {0, 2}, {1, 3}, {0, 3}, {1, 2}} {
		p, q := pair[0], pair[1]
		r := h.annul(p, q)
		for i := range re {
			x, y := r.turn(phasor{re[i][p], im[i][p]}, phasor{re[i][q], im[i][q]})
			re[i][p], im[i][p], re[i][q], im[i][q] = x.re, x.im, y.re, y.im
		}
	}
	k.storeAll(tCoherency, matrix(h).elements()...)
	k.storeAll(tModesRe, re.elements()...)
	k.storeAll(tModesIm, im.elements()...)
}

// dropNegative subtracts the negative part rather than rebuilding the positive
// one, so that the solver's rounding is a share of the correction alone.
func dropNegative(k *kernel) {
	frame, correction := k.strided("frame", 16), k.strided("correction", 1)[0]
	limit := load(k.strided("limit", 1)[0])
	raw, h, re, im := loadAll(frame), loadMatrix(tCoherency), loadMatrix(tModesRe), loadMatrix(tModesIm)
	values := h[0].each(func(i int) *value { return h[i][i] })
	negative := values.each(func(i int) *value { return least(values[i], c(0)) })
	size := ifLess(c(0), load(tValid[0]), c(0), sqrt(dot(negative, negative).over(dot(values, values))))
	size = size.plus(load(tUnknown[0]))
	k.store(correction, size)

	part := square(make(vector, 16))
	for i := range part {
		weighted := func(m matrix) vector { return negative.each(func(n int) *value { return m[i][n].times(negative[n]) }) }
		x, y := weighted(re), weighted(im)
		for j := i; j < 4; j++ {
			part[j][i] = dot(y, re[j]).minus(dot(x, im[j]))
			part[i][j] = dot(x, re[j]).plus(dot(y, im[j]))
		}
	}
	mended := raw.each(func(e int) *value { return raw[e] })
	for e, terms := range coherencyTerms {
		share := part[e/4][e%4].times(raw[0])
		for _, t := range terms {
			mended[4*t.row+t.col] = mended[4*t.row+t.col].minusProduct(c(t.sign/float64(len(terms))), share)
		}
	}
	k.storeAll(frame, pick(ifLess(size, limit, size, c(0)), c(1e-30), raw, mended)...)
}
