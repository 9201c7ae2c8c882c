package train

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quasiview/internal/linalg/gemm"
	"quasiview/quasisvd"
)

const (
	covarianceMemory = 0.99
	stepsPerBasis    = 50
)

// soap is the optimiser of Vyas and others (2024): for each layer, Adam in the
// eigenvectors of the covariances of its gradient's rows and columns. Sharp
// jumps of X need large weights that nearly cancel, and plain Adam, which
// scales each weight alone, creeps along such valleys.
type soap struct {
	layers []*soapLayer
	steps  int
}

// soapLayer holds matrices in the shape of a layer's weights, with its biases
// as one more column.
type soapLayer struct {
	gradient, mean       matrix
	square               matrix // in the eigenvectors
	half, rotated, delta matrix
	rows, cols           eigenbasis
}

type eigenbasis struct{ covariance, vectors matrix }

func newSOAP(n *quasisvd.Network) *soap {
	o := new(soap)
	basis := func(n int) eigenbasis { return eigenbasis{gemm.New[float64](n, n), gemm.New[float64](n, n)} }
	for _, l := range n.Layers() {
		rows, inputs := l.Weight.Dims()
		shaped := func() matrix { return gemm.New[float64](rows, inputs+1) }
		o.layers = append(o.layers, &soapLayer{shaped(), shaped(), shaped(), shaped(), shaped(), shaped(), basis(rows), basis(inputs + 1)})
	}
	return o
}

func (o *soap) step(parameters, gradient []float64, scale, rate float64) {
	scale = min(scale, clipNorm/floats.Norm(gradient, 2))
	for _, l := range o.layers {
		rows, inputs := l.gradient.Rows, l.gradient.Cols-1
		for i := range rows {
			floats.ScaleTo(l.gradient.Row(i)[:inputs], scale, gradient[i*inputs:][:inputs])
			l.gradient.Row(i)[inputs] = scale * gradient[rows*inputs+i]
		}
		l.direct(o.steps)
		for i := range rows {
			floats.AddScaled(parameters[i*inputs:][:inputs], -rate, l.delta.Row(i)[:inputs])
			parameters[rows*inputs+i] -= rate * l.delta.Row(i)[inputs]
		}
		parameters, gradient = parameters[len(l.delta.Data):], gradient[len(l.delta.Data):]
	}
	o.steps++
}

// direct sets delta from the gradient. It stays zero until there is a basis.
func (l *soapLayer) direct(step int) {
	l.rows.observe(l.gradient, step)
	l.cols.observe(l.gradient.T(), step)
	if step < stepsPerBasis {
		return
	}
	taken := float64(step - stepsPerBasis + 1)
	meanBias, squareBias := 1/(1-math.Pow(beta1, taken)), 1/(1-math.Pow(beta2, taken))
	l.rotate(l.gradient)
	for i, g := range l.rotated.Data {
		l.mean.Data[i] += (1 - beta1) * (l.gradient.Data[i] - l.mean.Data[i])
		l.square.Data[i] += (1 - beta2) * (g*g - l.square.Data[i])
	}
	l.rotate(l.mean)
	for i, square := range l.square.Data {
		l.rotated.Data[i] *= meanBias / (math.Sqrt(squareBias*square) + 1e-8)
	}
	gemm.Mul(l.half, l.rows.vectors, l.rotated)
	gemm.Mul(l.delta, l.half, l.cols.vectors.T())
}

func (l *soapLayer) rotate(m matrix) {
	gemm.Mul(l.half, l.rows.vectors.T(), m)
	gemm.Mul(l.rotated, l.half, l.cols.vectors)
}

// observe adds g·gᵀ to the covariance, and now and then renews the vectors.
// They are sorted, so each keeps about the second moments of the one before.
func (e eigenbasis) observe(g matrix, step int) {
	floats.Scale(covarianceMemory, e.covariance.Data)
	gemm.MulAdd(e.covariance, g, g.T())
	if step == 0 || step%stepsPerBasis != 0 || floats.HasNaN(e.covariance.Data) {
		return
	}
	var eigen mat.EigenSym
	if n := g.Rows; eigen.Factorize(mat.NewSymDense(n, e.covariance.Data), true) {
		eigen.VectorsTo(mat.NewDense(n, n, e.vectors.Data))
	}
}
