package cpu

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

// pauliProduct is σᵢ ⊗ σⱼ*/2 as a real symmetric 8×8 matrix. The 16 are orthogonal.
func pauliProduct(e int) *mat.Dense {
	pauli := [4][2][2]complex128{{{1, 0}, {0, 1}}, {{1, 0}, {0, -1}}, {{0, 1}, {1, 0}}, {{0, -1i}, {1i, 0}}}
	b := mat.NewDense(8, 8, nil)
	for n := range 16 {
		i, j := n/4, n%4
		z := pauli[e/4][i/2][j/2] * pauli[e%4][j%2][i%2] / 2
		b.Set(i, j, real(z))
		b.Set(i+4, j+4, real(z))
		b.Set(i+4, j, imag(z))
		b.Set(i, j+4, -imag(z))
	}
	return b
}

// plainCloude shares neither basis nor solver with the kernels.
func plainCloude(m lupchipman.Matrix, basis *[16]*mat.Dense) (nearest lupchipman.Matrix, correction float64) {
	h := mat.NewSymDense(8, nil)
	for e, b := range basis {
		for n := range 64 {
			if i, j := n/8, n%8; i <= j {
				h.SetSym(i, j, h.At(i, j)+m[e/4][e%4]*b.At(i, j))
			}
		}
	}
	var (
		eigen   mat.EigenSym
		vectors mat.Dense
	)
	eigen.Factorize(h, true)
	eigen.VectorsTo(&vectors)
	var dropped, all float64
	for n, value := range eigen.Values(nil) {
		dropped, all = dropped+min(value, 0)*min(value, 0), all+value*value
		for e, b := range basis {
			nearest[e/4][e%4] += max(value, 0) * mat.Inner(vectors.ColView(n), b, vectors.ColView(n)) / 2
		}
	}
	return nearest, math.Sqrt(dropped / all)
}

// noisyElements have every rank, and repeated eigenvalues, at scales far apart.
func noisyElements(width, height int) *lupchipman.Frame {
	random, f := rand.New(rand.NewPCG(1, 4)), lupchipman.NewFrame(width, height)
	for p := range f.Pixels() {
		plate := lupchipman.LinearRetarder(180*random.Float64(), 180*random.Float64())
		m := []lupchipman.Matrix{
			lupchipman.Identity(), plate, plate.Mul(lupchipman.LinearDiattenuator(20, 0.9)), lupchipman.LinearDiattenuator(180*random.Float64(), 1),
			lupchipman.Depolarizer(1.02, 1.02, 1.02), plate.Mul(lupchipman.Depolarizer(1.02, 1.02, 1.02)), plate.Mul(lupchipman.Depolarizer(1, 0.5, 0.5)),
			plate.Mul(lupchipman.Depolarizer(0.3, 0.3, 0.2)), plate.Mul(lupchipman.Depolarizer(1, 1, -1)), {{1}},
		}[random.IntN(10)]
		noise := []float64{0, 1e-4, 1e-3, 0.02, 0.3}[random.IntN(5)]
		for e := 1; e < 16; e++ {
			m[e/4][e%4] += noise * m[0][0] * random.NormFloat64()
		}
		f.Set(p, m.Scale(math.Pow(10, 16*random.Float64()-8)))
	}
	return f
}

func TestCloudeAgreesWithFloat64(t *testing.T) {
	var basis [16]*mat.Dense
	for e := range basis {
		basis[e] = pauliProduct(e)
	}
	before := noisyElements(101, 43)
	for _, set := range isa.Available() {
		for _, limit := range []float32{0.1, 1} {
			f, correction := noisyElements(101, 43), make([]float32, before.Pixels())
			NewCloude(set, limit).Apply(f, correction)
			for p, size := range correction {
				m, got := before.At(p), f.At(p)
				want, wantSize := plainCloude(m, &basis)
				switch {
				case size == 0 && wantSize < 4*lupchipman.DefaultTolerance, size >= limit && wantSize > 0.99*float64(limit):
					if got != m {
						t.Fatalf("%v: %v became %v", set, m, got)
					}
					continue
				case m.Physical(0.99 * lupchipman.DefaultTolerance), !(math.Abs(float64(size)-wantSize) < 1e-5):
					t.Fatalf("%v: %v was corrected by %g, not %g", set, m, size, wantSize)
				case got.Proper() && !got.Physical(0.1*lupchipman.DefaultTolerance):
					t.Fatalf("%v: %v is still not physical", set, got)
				}
				for e := range 16 {
					if !(math.Abs(got[e/4][e%4]-want[e/4][e%4]) < 2e-5*m[0][0]) {
						t.Fatalf("%v: %v became %v, not %v", set, m, got, want)
					}
				}
			}
		}
	}
}

func TestCloudeLeavesWhatWasNotMeasured(t *testing.T) {
	slight := lupchipman.Depolarizer(1.02, 1.02, 1.02)
	missing, endless := slight, slight
	missing[2][1], endless[0][0] = math.NaN(), math.Inf(1)
	for _, set := range isa.Available() {
		for _, last := range []lupchipman.Matrix{slight, lupchipman.Identity()} { // which decides whether the tile is skipped
			f, correction := lupchipman.NewFrame(3, 2), make([]float32, 6)
			for p, m := range []lupchipman.Matrix{slight, missing, endless, {}, slight.Scale(-1), last} {
				f.Set(p, m)
			}
			f.Saturated = []bool{0: true, 5: false}
			before := append([]float32{}, f.Data...)
			NewCloude(set, 0.1).Apply(f, correction)
			for i, v := range before {
				if p := i % 6; p < 5 && (math.Float32bits(v) != math.Float32bits(f.Data[i]) || !math.IsNaN(float64(correction[p]))) {
					t.Fatalf("%v: pixel %d became %v, by %g", set, p, f.At(p), correction[p])
				}
			}
			if !f.At(5).Physical(lupchipman.DefaultTolerance) || (correction[5] > 0) != (last == slight) {
				t.Errorf("%v: their neighbour became %v, by %g", set, f.At(5), correction[5])
			}
		}
	}
}

func BenchmarkCloude(b *testing.B) {
	before := noisyElements(516, 388)
	f, correction := lupchipman.NewFrame(516, 388), make([]float32, before.Pixels())
	for _, set := range isa.Available() {
		b.Run(set.String(), func(b *testing.B) {
			c := NewCloude(set, 0.1)
			for b.Loop() {
				copy(f.Data, before.Data)
				c.Apply(f, correction)
			}
		})
	}
}
