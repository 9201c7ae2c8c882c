package dataset

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/train"
	"quasiview/internal/ultrasound"
	"quasiview/internal/ultrasound/clutter"
)

// PaperMatrices draws the paper's synthetic matrices: random orthogonal factors
// around singular values that decay evenly or at random, to any power up to ten.
func PaperMatrices(size int) train.Source {
	return func(random *rand.Rand) *mat.Dense {
		values, even := make([]float64, size), random.IntN(3) > 0
		power, scale, offset := 10*random.Float64(), math.Pow(10, float64(random.IntN(3))*random.Float64()), math.Pow(10, -2*random.Float64())
		for i := range values {
			if values[i] = 1 - float64(i)/float64(size-1); !even {
				values[i] = random.Float64()
			}
			values[i] = scale*math.Pow(values[i], power) + offset
		}
		var a mat.Dense
		a.Product(orthogonal(random, size), mat.NewDiagDense(size, values), orthogonal(random, size).T())
		return &a
	}
}

func orthogonal(random *rand.Rand, size int) *mat.Dense {
	gaussian := mat.NewDense(size, size, nil)
	gaussian.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, gaussian)
	var qr mat.QR
	qr.Factorize(gaussian)
	qr.QTo(gaussian)
	return gaussian
}

// PhantomGrams draws the Gram matrices of small ultrasound phantoms, whose
// clutter lies 20 to 50 dB above the blood.
func PhantomGrams(frames int) train.Source {
	side := max(20, int(2*math.Sqrt(float64(frames))))
	return func(random *rand.Rand) *mat.Dense {
		spec := ultrasound.PhantomSpec{Depth: side, Width: side, Frames: frames, Seed: random.Uint64(), Clutter: 20 + 30*random.Float64()}
		return gram(&ultrasound.NewPhantom(spec).Stack)
	}
}

func gram(s *clutter.Stack) *mat.Dense {
	g, _ := clutter.CPU().Serial().Gram(context.Background(), s) // Only a cancellation could fail it.
	return mat.NewDense(g.Rows, g.Cols, g.Data)
}

// Ensembles are pixels' samples over the frames of real stacks, in groups that
// were recorded together.
type Ensembles []*clutter.Stack

const ensemblePixels = 512

// Cut returns a stack as up to 40 ensembles of neighbouring pixels.
func Cut(s *clutter.Stack) Ensembles {
	count := min(max(5, s.Pixels()/ensemblePixels), 40, s.Pixels())
	length := min(s.Pixels()/count, ensemblePixels)
	ensembles := make(Ensembles, count)
	for i := range ensembles {
		data := slices.Clone(s.Data[i*s.Pixels()/count*s.Frames:][:length*s.Frames])
		ensembles[i] = &clutter.Stack{Depth: length, Width: 1, Frames: s.Frames, Data: data}
	}
	return ensembles
}

// Grams draws the Gram matrix of some consecutive frames of an ensemble, half
// of the time run backwards.
func (e Ensembles) Grams(frames int) train.Source {
	return func(random *rand.Rand) *mat.Dense {
		whole, part := e[random.IntN(len(e))], new(clutter.Stack)
		first, backwards := random.IntN(whole.Frames-frames+1), random.IntN(2) == 0
		part.Resize(whole.Depth, 1, frames, false)
		for p := range whole.Depth {
			row := part.Data[p*frames:][:frames]
			if copy(row, whole.Data[p*whole.Frames+first:]); backwards {
				slices.Reverse(row)
			}
		}
		return gram(part)
	}
}
