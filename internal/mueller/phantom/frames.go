package phantom

import (
	"math"
	"math/rand/v2"

	"quasiview/lupchipman"
)

// Still returns a frame of the default phantom at another size.
func Still(width, height, number int) *lupchipman.Frame {
	spec, f := Default, new(lupchipman.Frame)
	spec.Width, spec.Height = width, height
	New(spec).Frame(f, number)
	return f
}

// Random returns matrices of every kind, physical or not, at any scale.
func Random(width, height int, seed uint64) *lupchipman.Frame {
	random, f := rand.New(rand.NewPCG(seed, 0)), lupchipman.NewFrame(width, height)
	for p := range f.Pixels() {
		m, block := lupchipman.Identity(), Block(random)
		for i := range 3 {
			m[i+1][0] = 0.02 * random.NormFloat64()
			copy(m[i+1][1:], block.RawRowView(i))
		}
		d := lupchipman.LinearDiattenuator(180*random.Float64(), 0.8*random.Float64()*random.Float64())
		elliptical := lupchipman.LinearRetarder(180*random.Float64(), 60*random.Float64())
		f.Set(p, m.Mul(d).Mul(elliptical).Scale(math.Exp(8*random.NormFloat64())))
	}
	return f
}

// TestCard returns the frame that a driver is checked with. Tissue alone has
// only small retardances, so every other pixel is random, and a few have no
// decomposition.
func TestCard() *lupchipman.Frame {
	const width, height = 97, 61
	f, random := Still(width, height, 0), Random(width, height, 1)
	for p := 0; p < f.Pixels(); p += 2 {
		f.Set(p, random.At(p))
	}
	f.Set(1, lupchipman.Matrix{})
	f.Set(2, lupchipman.LinearDiattenuator(0, 1))
	f.Set(3, lupchipman.Depolarizer(1, math.NaN(), 1))
	return f
}
