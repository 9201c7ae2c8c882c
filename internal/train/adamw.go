package train

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	beta1, beta2 = 0.9, 0.99
	weightDecay  = 1e-4
	clipNorm     = 1.0
)

// adamW is Loshchilov and Hutter's Adam with decoupled weight decay.
type adamW struct {
	mean, square []float64
	steps        int
}

func newAdamW(parameters int) *adamW {
	return &adamW{mean: make([]float64, parameters), square: make([]float64, parameters)}
}

// step moves the parameters against scale·gradient, clipped to clipNorm.
func (o *adamW) step(parameters, gradient []float64, scale, rate float64) {
	o.steps++
	scale = min(scale, clipNorm/floats.Norm(gradient, 2))
	meanBias, squareBias := 1/(1-math.Pow(beta1, float64(o.steps))), 1/(1-math.Pow(beta2, float64(o.steps)))
	for i, g := range gradient {
		g *= scale
		o.mean[i] += (1 - beta1) * (g - o.mean[i])
		o.square[i] += (1 - beta2) * (g*g - o.square[i])
		parameters[i] -= rate * (meanBias*o.mean[i]/(math.Sqrt(squareBias*o.square[i])+1e-8) + weightDecay*parameters[i])
	}
}

// cosine anneals from 1 at the start to 0 at the end.
func cosine(step, steps int) float64 { return (1 + math.Cos(math.Pi*float64(step)/float64(steps))) / 2 }
