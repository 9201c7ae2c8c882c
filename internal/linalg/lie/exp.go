// Package lie maps skew-symmetric matrices to rotations, and gradients back.
// The models and their trainer share it, so what is trained is what runs.
package lie

import (
	"math"

	"quasiview/internal/linalg/gemm"
)

type matrix = gemm.Matrix[float64]

// Exp is the matrix exponential for one size. It keeps the working memory of
// its last call, so it is not safe for concurrent use.
type Exp interface {
	// Forward returns exp(F(s)), where F(s) is the skew-symmetric matrix whose
	// upper triangle, row by row, is s. The result lasts until the next call.
	Forward(s []float64) gemm.Matrix[float64]
	// Backward turns the gradient by the last result into the gradient by s.
	Backward(ds []float64, dx gemm.Matrix[float64])
}

// New returns Rodrigues' formula for size 3 and the Taylor series otherwise.
func New(size int) Exp {
	if size == 3 {
		return new(rodrigues)
	}
	return NewTaylor(size)
}

// Parameters is the length of s for a size×size rotation.
func Parameters(size int) int { return size * (size - 1) / 2 }

// rodrigues is X = I + a·S + b·S², a = sin θ/θ, b = (1 − cos θ)/θ², θ = ‖s‖.
type rodrigues struct {
	s            [3]float64
	a, b, da, db float64 // da and db are derivatives by θ²/2
	square, x    [9]float64
}

func (e *rodrigues) Forward(s []float64) matrix {
	e.s = [3]float64(s)
	p, q, r := s[0], s[1], s[2]
	if t := p*p + q*q + r*r; t < 1e-6 {
		e.a, e.b, e.da, e.db = 1-t/6, 0.5-t/24, -1.0/3+t/30, -1.0/12+t/180
	} else {
		theta := math.Sqrt(t)
		sin, cos := math.Sincos(theta / 2)
		e.a, e.b = 2*sin*cos/theta, 2*sin*sin/t
		e.da, e.db = (1-2*sin*sin-e.a)/t, (e.a-2*e.b)/t
	}
	e.square = [9]float64{-p*p - q*q, -q * r, p * r, -q * r, -p*p - r*r, -p * q, p * r, -p * q, -q*q - r*r}
	skew, identity := [9]float64{0, p, q, -p, 0, r, -q, -r, 0}, [9]float64{0: 1, 4: 1, 8: 1}
	for i := range e.x {
		e.x[i] = identity[i] + e.a*skew[i] + e.b*e.square[i]
	}
	return gemm.View(3, 3, e.x[:])
}

func (e *rodrigues) Backward(ds []float64, dx matrix) {
	g, p, q, r := (*[9]float64)(dx.Data), e.s[0], e.s[1], e.s[2]
	bySkew := [3]float64{g[1] - g[3], g[2] - g[6], g[5] - g[7]}
	bySquare := [3]float64{
		-2*p*(g[0]+g[4]) + r*(g[2]+g[6]) - q*(g[5]+g[7]),
		-2*q*(g[0]+g[8]) - r*(g[1]+g[3]) - p*(g[5]+g[7]),
		-2*r*(g[4]+g[8]) - q*(g[1]+g[3]) + p*(g[2]+g[6]),
	}
	byAngle := e.da * (p*bySkew[0] + q*bySkew[1] + r*bySkew[2])
	for i, v := range e.square {
		byAngle += e.db * g[i] * v
	}
	for i := range 3 {
		ds[i] = e.a*bySkew[i] + e.b*bySquare[i] + byAngle*e.s[i]
	}
}
