package quasisvd

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quasiview/internal/linalg/lie"
	"quasiview/internal/linalg/pairs"
)

// The GRU's shape, which is part of the weight format.
const (
	RecurrentSteps = 3
	RecurrentUnits = 32
)

// Layer is the affine map Weight·x + Bias.
type Layer struct {
	Name   string // the prefix of its keys in a weight file
	Weight *mat.Dense
	Bias   []float64
}

// Network holds the weights of a learned model. With x the Features of A and
// h zero, a recurrent model first repeats, RecurrentSteps times,
//
//	z, r = (1 + squash(Gates·[h; x])) / 2
//	h += z ⊙ (squash(Candidate·[x; r ⊙ h]) − h)
//	x += Update·h
//
// where squash(v) = v/√(1 + v²). Every model then ends in
//
//	outputs = Output·swish(Hidden·x)
//
// where swish(v) = v·(1 + squash(v))/2. These algebraic curves stand in for
// tanh and the logistic function because every engine computes them alike.
type Network struct {
	Model Model
	Size  int // the side of X; for LieNNPair, only the one that it was trained at

	Gates, Candidate, Update Layer // zero unless the model is recurrent
	Hidden, Output           Layer

	// Provenance says how the weights were made.
	Provenance string

	parameters []float64
}

// layerShape places a layer of a Network.
type layerShape struct {
	layer           *Layer
	name            string
	outputs, inputs int
}

func (n *Network) shapes() []layerShape {
	if n.Model.Info().Head == PairHead {
		return []layerShape{{&n.Hidden, "hidden", PairUnits, pairs.Features}, {&n.Output, "output", 1, PairUnits}}
	}
	features, hidden, outputs := n.Size*(n.Size+1)/2, max(64, n.Size/2), n.Size*n.Size
	if !n.Model.HasVectors() {
		features = n.Size * n.Size
	}
	if n.Model.seesCubic() {
		features *= 2
	}
	if head := n.Model.Info().Head; head == LieHead {
		outputs = lie.Parameters(n.Size)
	} else if head == ValuesHead {
		outputs = n.Size
	}
	shapes := []layerShape{
		{&n.Gates, "gates", 2 * RecurrentUnits, RecurrentUnits + features},
		{&n.Candidate, "candidate", RecurrentUnits, features + RecurrentUnits},
		{&n.Update, "update", features, RecurrentUnits},
		{&n.Hidden, "hidden", hidden, features},
		{&n.Output, "output", outputs, hidden},
	}
	if n.Model.Info().Recurrent {
		return shapes
	}
	return shapes[3:]
}

// ParameterCount is the number of weights and biases of a learned model.
func ParameterCount(model Model, size int) int {
	count := 0
	for _, s := range (&Network{Model: model, Size: size}).shapes() {
		count += s.outputs * (s.inputs + 1)
	}
	return count
}

// NewNetwork returns the network of a learned model, with all weights zero,
// for matrices whose shorter side is size. The size must be at least 2.
func NewNetwork(model Model, size int) *Network {
	n := &Network{Model: model.Trained(), Size: size, parameters: make([]float64, ParameterCount(model, size))}
	free := n.parameters
	for _, s := range n.shapes() {
		weights := s.outputs * s.inputs
		*s.layer = Layer{Name: s.name, Weight: mat.NewDense(s.outputs, s.inputs, free[:weights]), Bias: free[weights:][:s.outputs]}
		free = free[weights+s.outputs:]
	}
	return n
}

// Layers lists the layers in use, in the order in which they run.
func (n *Network) Layers() []Layer {
	var layers []Layer
	for _, s := range n.shapes() {
		layers = append(layers, *s.layer)
	}
	return layers
}

// Parameters returns the memory of all layers: each one's weights, then its
// biases. Engines cache a network, so change it only before its first use.
func (n *Network) Parameters() []float64 { return n.parameters }

// Features returns the network's input for a, which has a mean square near one.
//
// The left singular vectors depend neither on the scale nor on the trace of
// AAᵀ, so models that give X see the upper triangle of its traceless part, row
// by row, with the elements off the diagonal times √2. The others see A. One
// hidden layer is poor at the products that R needs, so E2E also sees AAᵀA − A,
// for A scaled to singular values with a mean square of one.
func (n *Network) Features(a *mat.Dense) []float64 {
	unit := normalized(a)
	features := unit.RawMatrix().Data
	if n.Model.seesCubic() {
		var cubic mat.Dense
		cubic.Product(unit, unit.T(), unit)
		cubic.Sub(&cubic, unit)
		features = slices.Concat(features, cubic.RawMatrix().Data)
		floats.Scale(math.Sqrt(float64(n.Size)), features)
		return features
	}
	if n.Model.HasVectors() {
		var gram mat.Dense
		gram.Mul(unit, unit.T())
		mean := gram.Trace() / float64(n.Size)
		features = make([]float64, 0, n.Size*(n.Size+1)/2)
		for i := range n.Size {
			features = append(features, gram.At(i, i)-mean)
			for _, v := range gram.RawRowView(i)[i+1:] {
				features = append(features, math.Sqrt2*v)
			}
		}
	}
	// The floor keeps rounding noise small where every X is right.
	floats.Scale(math.Sqrt(float64(len(features)))/max(floats.Norm(features, 2), 1e-5*float64(n.Size)), features)
	return features
}

// normalized returns a copy of a whose singular values have a mean square of one.
func normalized(a *mat.Dense) *mat.Dense {
	unit := mat.DenseCopyOf(a)
	if scale := rootMeanSquare(unit); scale > 1e-300 {
		unit.Scale(1/scale, unit)
	}
	return unit
}

// rootMeanSquare is that of the singular values of a wide or square matrix.
func rootMeanSquare(a *mat.Dense) float64 {
	return frobenius(a) / math.Sqrt(float64(a.RawMatrix().Rows))
}

func learnedValues(a *mat.Dense, outputs []float64) []float64 {
	scale := rootMeanSquare(a)
	for k, v := range outputs {
		outputs[k] = scale * math.Abs(v)
	}
	slices.Sort(outputs)
	slices.Reverse(outputs)
	return outputs
}

func (n *Network) outputs(a *mat.Dense) []float64 {
	x := n.Features(a)
	if n.Model.Info().Recurrent {
		h, reset := make([]float64, RecurrentUnits), make([]float64, RecurrentUnits)
		for range RecurrentSteps {
			gates := n.Gates.apply(slices.Concat(h, x))
			for i := range h {
				reset[i] = gate(gates[RecurrentUnits+i]) * h[i]
			}
			for i, candidate := range n.Candidate.apply(slices.Concat(x, reset)) {
				h[i] += gate(gates[i]) * (squash(candidate) - h[i])
			}
			floats.Add(x, n.Update.apply(h))
		}
	}
	hidden := n.Hidden.apply(x)
	for i, v := range hidden {
		hidden[i] = v * gate(v)
	}
	return n.Output.apply(hidden)
}

func (l Layer) apply(x []float64) []float64 {
	y := slices.Clone(l.Bias)
	for i := range y {
		y[i] += floats.Dot(l.Weight.RawRowView(i), x)
	}
	return y
}

func squash(v float64) float64 { return v / math.Sqrt(1+v*v) }

func gate(v float64) float64 { return (1 + squash(v)) / 2 }
