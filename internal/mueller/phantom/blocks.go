package phantom

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

// Block draws a 3×3 block, depolariser times retarder, for training. It covers
// far more than tissue: any retardance and axis, depolarisation from 0 to 0.99,
// and negative determinants. The diattenuator never reaches the models.
func Block(random *rand.Rand) *mat.Dense {
	var a mat.Dense
	a.Mul(depolarizerBlock(random), retarderBlock(random))
	noise := 0.01 * math.Pow(random.Float64(), 3)
	a.Apply(func(_, _ int, v float64) float64 { return v + noise*random.NormFloat64() }, &a)
	return &a
}

func depolarizerBlock(random *rand.Rand) *mat.Dense {
	// The spread of the three principal values runs from none to near rank 1.
	spread := 1.2 * random.Float64() * random.Float64()
	values := []float64{1, 1, 1}
	for i := range values {
		values[i] = math.Exp(spread * random.NormFloat64())
	}
	axes := rotation(180*random.Float64(), direction(random, 1))
	if random.IntN(2) == 0 {
		// Scattering media keep linear and circular light to different degrees,
		// so one principal axis tends to be the circular one.
		values[2] *= math.Exp(0.5 * random.NormFloat64())
		axes.Mul(rotation(15*random.NormFloat64(), direction(random, 1)), rotation(360*random.Float64(), r3.Vec{Z: 1}))
	}
	kept := 1 - 0.99*random.Float64()
	scale := min(3*kept/(values[0]+values[1]+values[2]), 1/max(values[0], values[1], values[2]))
	weakest := 0
	for i := range values {
		if values[i] *= scale; values[i] < values[weakest] {
			weakest = i
		}
	}
	if random.Float64() < 0.04 {
		values[weakest] *= -random.Float64()
	}
	var block mat.Dense
	block.Product(axes, mat.NewDiagDense(3, values), axes.T())
	return &block
}

// retarderBlock draws small retardances, as in tissue; the same behind a
// mirror, as in reflection set-ups; and all others.
func retarderBlock(random *rand.Rand) *r3.Mat {
	circular := 1.0
	if random.IntN(2) == 0 {
		circular = 0.2 // mostly linear
	}
	axis, small := direction(random, circular), 35*random.NormFloat64()
	switch random.IntN(3) {
	case 0:
		return rotation(small, axis)
	case 1:
		mirrored := r3.NewMat(nil)
		mirrored.Mul(rotation(180, direction(random, 0)), rotation(small, axis))
		return mirrored
	default:
		return rotation(180*random.Float64(), axis)
	}
}

// direction is uniform on the Poincaré sphere, before its circular part is scaled.
func direction(random *rand.Rand, circular float64) r3.Vec {
	return r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: circular * random.NormFloat64()}
}

func rotation(degrees float64, axis r3.Vec) *r3.Mat {
	return r3.NewRotation(degrees*math.Pi/180, axis).Mat()
}
