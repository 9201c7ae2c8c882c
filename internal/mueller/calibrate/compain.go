package calibrate

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"quasiview/lupchipman"
)

// The eigenvalue method is that of Compain, Poirier and Drévillon, Appl. Opt. 38,
// 3490. With air measured as A·W, a reference M gives C = W⁻¹·M·W. So C has the
// eigenvalues of M, and W is the null vector of M·W − W·C for all references.

// observation is C for both polarisers and the retarder, with what their eigenvalues say.
type observation struct {
	c          [3]matrix
	passed     [3]float64 // M11 of each
	retardance float64
	// diattenuation is the retarder's. Whether it lies along the fast axis is unknown.
	diattenuation float64
	// spectrum is the sum and the product of the retarder's complex pair of eigenvalues.
	spectrum [2]float64
}

// observe takes the measurements of air, two polarisers and a retarder. Its
// search for the complex pair begins at guess, a share of the mean eigenvalue's.
func observe(b [4]matrix, guess [2]float64) (o observation) {
	air := Inverse(b[0])
	for i := range o.c {
		o.c[i] = air.Mul(b[i+1])
	}
	for i, c := range o.c[:2] { // The fourth power leaves only the largest eigenvalue.
		square := c.Mul(c)
		o.passed[i] = math.Sqrt(math.Sqrt(math.Abs(trace(square.Mul(square))))) / 2
	}
	c := o.c[2]
	square := c.Mul(c)
	p1, p2, p3, p4 := trace(c), trace(square), trace(square.Mul(c)), trace(square.Mul(square))
	e2 := (p1*p1 - p2) / 2
	e3 := (e2*p1 - p1*p2 + p3) / 3
	e4 := (e3*p1 - e2*p2 + p1*p3 - p4) / 4
	// Newton's method splits the characteristic polynomial into x² − s·x + p and its cofactor.
	scale := math.Sqrt(math.Sqrt(math.Abs(e4)))
	s, p := guess[0]*scale, guess[1]*scale*scale
	for range 6 {
		sum, product := p1-s, e4/p
		f, g := p+product+s*sum-e2, s*product+p*sum-e3
		fs, fp, gs, gp := sum-s, 1-product/p, product-p, sum-s*product/p
		det := fs*gp - fp*gs
		s, p = s-(f*gp-g*fp)/det, p-(g*fs-f*gs)/det
	}
	mean := (p1 - s) / 2
	o.passed[2], o.diattenuation = mean, min(1, math.Sqrt(max(0, 1-e4/p/(mean*mean))))
	o.retardance, o.spectrum = math.Acos(s/(2*math.Sqrt(p)))*180/math.Pi, [2]float64{s / scale, p / (scale * scale)}
	return o
}

// firstGuess finds the retarder's complex pair with a general solver.
func firstGuess(b [4]matrix) [2]float64 {
	var eigen mat.Eigen
	c := flatten(Inverse(b[0]).Mul(b[3]))
	if math.IsNaN(c.dot(&c)*0) || !eigen.Factorize(mat.NewDense(4, 4, c[:]), mat.EigenNone) {
		return [2]float64{}
	}
	values := eigen.Values(nil)
	scale := math.Sqrt(math.Sqrt(cmplx.Abs(values[0] * values[1] * values[2] * values[3])))
	turned := slices.MaxFunc(values, func(a, b complex128) int { return cmp.Compare(math.Abs(cmplx.Phase(a)), math.Abs(cmplx.Phase(b))) })
	return [2]float64{2 * real(turned) / scale, math.Pow(cmplx.Abs(turned)/scale, 2)}
}

// pose is how the references lie.
type pose struct {
	angles [3]float64
	// sense is +1 if the retarder passes most along its fast axis, and else −1.
	sense float64
}

// frames are a pose's polarisers, and the rotation to its retarder.
type frames struct {
	polarisers [2]matrix
	rotation   matrix
	sense      float64
}

func (p pose) frames() frames {
	return frames{
		[2]matrix{lupchipman.LinearDiattenuator(p.angles[0], 1), lupchipman.LinearDiattenuator(p.angles[1], 1)},
		lupchipman.CircularRetarder(2 * p.angles[2]), p.sense,
	}
}

func (f *frames) models(o *observation) [3]matrix {
	sin, cos := math.Sincos(o.retardance * math.Pi / 180)
	d := f.sense * o.diattenuation
	k := math.Sqrt(1 - d*d)
	retarder := f.rotation.Mul(matrix{{1, d}, {d, 1}, {2: k * cos, 3: k * sin}, {2: -k * sin, 3: k * cos}}).Mul(transposed(f.rotation))
	return [3]matrix{f.polarisers[0].Scale(o.passed[0]), f.polarisers[1].Scale(o.passed[1]), retarder.Scale(o.passed[2])}
}

// misfit sets k to the quadratic form Σ‖M·W − W·C‖² of W.
func (k *symmetric) misfit(m, c *[3]matrix) {
	var left, right matrix
	for r := range m {
		mm, cc := transposed(m[r]).Mul(m[r]), c[r].Mul(transposed(c[r]))
		for e := range 16 {
			left[e/4][e%4] += mm[e/4][e%4]
			right[e/4][e%4] += cc[e/4][e%4]
		}
	}
	for i := range 4 {
		for p := 0; p <= i; p++ {
			a0, a1, a2, b0, b1, b2 := m[0][i][p], m[1][i][p], m[2][i][p], m[0][p][i], m[1][p][i], m[2][p][i]
			for j := range 4 {
				row := (*[4]float64)(k[4*i+j][4*p:])
				for q := range 4 {
					row[q] = -(a0*c[0][j][q] + a1*c[1][j][q] + a2*c[2][j][q] + b0*c[0][q][j] + b1*c[1][q][j] + b2*c[2][q][j])
					if i == p {
						row[q] += right[j][q]
					}
				}
				row[j] += left[i][p]
			}
		}
	}
}

func (o *observation) eigenvalues(p pose) []float64 {
	var k symmetric
	f := p.frames()
	m := f.models(o)
	k.misfit(&m, &o.c)
	return k.eigenvalues()
}

// decibels is the least eigenvalue over the next: how much better W fits than any other.
func (o *observation) decibels(p pose) float64 {
	values := o.eigenvalues(p)
	return 10 * math.Log10(math.Abs(values[0]/values[1])+1e-12)
}

// fit searches all angles of the second polariser and the retarder. The first
// polariser keeps its nominal angle.
func (o *observation) fit(first float64) (best pose, decibels float64) {
	type start struct {
		pose
		misfit float64
	}
	var starts []start
	for i := range 9 * 18 * 2 { // Mirror images and quarter turns fit alike, which leaves this much.
		p := pose{[3]float64{first, first + 5 + 10*float64(i%9), first + 2.5 + 5*float64(i/9%18)}, float64(1 - 2*(i/(9*18)))}
		starts = append(starts, start{p, o.decibels(p)})
	}
	slices.SortFunc(starts, func(a, b start) int { return cmp.Compare(a.misfit, b.misfit) })
	best, decibels = starts[0].pose, starts[0].misfit
	for _, sense := range []float64{1, -1} {
		from := starts[slices.IndexFunc(starts, func(s start) bool { return s.sense == sense })]
		at := func(x []float64) pose { return pose{[3]float64{first, x[0], x[1]}, sense} }
		result, err := optimize.Minimize(optimize.Problem{Func: func(x []float64) float64 { return o.decibels(at(x)) }}, from.angles[1:],
			&optimize.Settings{FuncEvaluations: 200}, &optimize.NelderMead{SimplexSize: 3})
		if err == nil && result.F < decibels {
			best, decibels = at(result.X), result.F
		}
	}
	return best, decibels
}

// branches lists the poses that fit exactly as well as p, nearest to the nominal
// angles first: mirrored, and with the retarder's axes exchanged.
func (p pose) branches(nominal [3]float64) []pose {
	var all []pose
	for _, sign := range []float64{1, -1} {
		for quarter, sense := range []float64{p.sense, -p.sense} {
			b := pose{p.angles, sense}
			for i := 1; i < 3; i++ {
				angle := p.angles[0] + sign*(p.angles[i]-p.angles[0]) + float64(90*quarter*(i-1))
				b.angles[i] = nominal[i] + turn(angle-nominal[i])
			}
			all = append(all, b)
		}
	}
	slices.SortFunc(all, func(a, b pose) int { return cmp.Compare(a.distance(nominal), b.distance(nominal)) })
	return all
}

func (p pose) distance(nominal [3]float64) float64 {
	return floats.Distance(p.angles[:], nominal[:], 2)
}

// generator finds W by inverse iteration, with the misfit in dB.
func (f *frames) generator(o *observation, start flat) (w matrix, decibels float64) {
	var k symmetric
	m := f.models(o)
	k.misfit(&m, &o.c)
	k.factor()
	v, growth := start, 0.0
	for range 12 {
		before := v
		k.solve(&v)
		if growth = v.normalize(); v.dot(&before) > 1-1e-8 {
			break
		}
	}
	rival, rivalGrowth := flat{1, -2, 3, 1, 2, 1, -1, 3, -3, 1, 2, -1, 1, 3, 1, 2}, 0.0
	for range 3 {
		for e, along := 0, rival.dot(&v); e < 16; e++ {
			rival[e] -= along * v[e]
		}
		rival.normalize()
		k.solve(&rival)
		rivalGrowth = math.Sqrt(max(0, rival.dot(&rival)-math.Pow(rival.dot(&v), 2)))
	}
	for e := range v {
		w[e/4][e%4] = v[e] / v[0]
	}
	return w, 10 * math.Log10(rivalGrowth/growth+1e-12)
}
