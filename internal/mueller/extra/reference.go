package extra

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// five are the maps of a family, at one pixel.
type five [5]float64

var undefined = five{math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN()}

// plainly fills dst with the planes of a family, in float64, from each normalised matrix that has a decomposition.
func plainly(dst []float32, f *lupchipman.Frame, family func(m *mat.Dense) five) {
	var team parallel.Team
	n := f.Pixels()
	team.Ranges(n, 256, func(_, start, end int) {
		for p := start; p < end; p++ {
			values := undefined
			if m := f.At(p); m.Block() != nil {
				normalized := mat.NewDense(4, 4, nil)
				normalized.Apply(func(i, j int, _ float64) float64 { return m[i][j] / m[0][0] }, normalized)
				values = family(normalized)
			}
			for i, v := range values {
				dst[i*n+p] = float32(v)
			}
		}
	})
}

// purityOf gives Cloude's entropy, Gil's three indices of purity and the depolarisation index.
func purityOf(m *mat.Dense) five {
	p := coherencyShares(m)
	entropy := 0.0
	for _, share := range p {
		if share > 0 {
			entropy -= share * math.Log(share) / math.Log(4)
		}
	}
	size := m.Norm(2)
	return five{entropy, p[0] - p[1], p[0] + p[1] - 2*p[2], 1 - 4*p[3], math.Sqrt(max(size*size-1, 0) / 3)}
}

// coherencyShares are the coherency matrix's eigenvalues over their sum, greatest first. Negative ones count as zero.
func coherencyShares(m *mat.Dense) []float64 {
	// gonum has no Hermitian solver. The real form of Σ mᵢⱼ·σᵢ ⊗ σⱼ* has each eigenvalue twice.
	pauli := [4][2][2]complex128{{{1, 0}, {0, 1}}, {{1, 0}, {0, -1}}, {{0, 1}, {1, 0}}, {{0, -1i}, {1i, 0}}}
	h := mat.NewSymDense(8, nil)
	for i := range 4 {
		for j := range 4 {
			var z complex128
			for e := range 16 {
				z += complex(m.At(e/4, e%4), 0) * pauli[e/4][i/2][j/2] * pauli[e%4][j%2][i%2]
			}
			h.SetSym(i, j, real(z))
			h.SetSym(i+4, j+4, real(z))
			h.SetSym(i+4, j, imag(z))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(h, false) {
		return undefined[:4]
	}
	twice := eigen.Values(nil)
	p := []float64{max(twice[7], 0), max(twice[5], 0), max(twice[3], 0), max(twice[1], 0)}
	floats.Scale(1/floats.Sum(p), p)
	return p
}

// differentialOf gives Ossikovski's mean properties and depolarisation, with the signs of the Lu–Chipman maps.
func differentialOf(m *mat.Dense) five {
	log := logarithm(m)
	if log == nil {
		return undefined
	}
	turn := func(i, j int) float64 { return (log.At(i, j) - log.At(j, i)) / 2 * 180 / math.Pi }
	boost, kept := make([]float64, 3), 0.0
	for i := range boost {
		boost[i] = (log.At(0, i+1) + log.At(i+1, 0)) / 2
		kept += math.Exp(log.At(i+1, i+1)-log.At(0, 0)) / 3
	}
	sin, cos := turn(1, 3), turn(3, 2)
	azimuth := math.Mod(math.Atan2(sin, cos)*90/math.Pi+180, 180)
	if float32(azimuth) == 180 {
		azimuth = 0
	}
	return five{azimuth, math.Hypot(sin, cos), turn(2, 1), math.Tanh(floats.Norm(boost, 2)), 1 - kept}
}

// logarithm is the real principal one, or nil if an eigenvalue is real and not positive.
// It takes roots rather than eigenvectors, of which a matrix may have too few.
func logarithm(m *mat.Dense) *mat.Dense {
	var eigen mat.Eigen
	if !eigen.Factorize(m, mat.EigenNone) ||
		slices.ContainsFunc(eigen.Values(nil), func(v complex128) bool { return imag(v) == 0 && real(v) <= 0 }) {
		return nil
	}
	var x, log mat.Dense
	if x.Inverse(m) != nil || x.Norm(2) > math.Sqrt(1e15) { // An eigenvalue is zero, but for float32's rounding.
		return nil
	}
	factor := 1.0
	for x.Sub(m, identity); x.Norm(2) > 0.25; x.Sub(m, identity) {
		if m, factor = squareRoot(m), 2*factor; m == nil {
			return nil
		}
	}
	// log(I + X) = X − X²/2 + X³/3 − …
	var term mat.Dense
	log.Scale(factor, &x)
	power := mat.DenseCopyOf(&x)
	for n := 2.0; n < 24; n++ {
		power.Mul(power, &x)
		factor = -factor
		term.Scale(factor/n, power)
		log.Add(&log, &term)
	}
	return &log
}

var identity = mat.NewDiagDense(4, []float64{1, 1, 1, 1})

// squareRoot is the principal one, by Denman and Beavers' iteration, or nil if that does not settle.
func squareRoot(m *mat.Dense) *mat.Dense {
	y, z := mat.DenseCopyOf(m), mat.DenseCopyOf(identity)
	var overY, overZ, residual mat.Dense
	for range 60 {
		residual.Mul(y, z)
		residual.Sub(&residual, identity)
		if overY.Inverse(y) != nil || overZ.Inverse(z) != nil {
			break
		}
		y.Add(y, &overZ)
		y.Scale(0.5, y)
		z.Add(z, &overY)
		z.Scale(0.5, z)
		if residual.Norm(2) < 1e-7 {
			return y
		}
	}
	return nil
}
