package train

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/linalg/gemm"
	"quasiview/internal/linalg/lie"
	"quasiview/internal/train/loss"
	"quasiview/quasisvd"
)

// smoothing rounds off the square root of a sample's loss at zero.
const smoothing = 1e-6

// pass runs a network forward and backward on a fixed number of samples.
type pass struct {
	head     quasisvd.Head
	size     int
	specimen int // samples that are scored together
	gradient *quasisvd.Network

	gru            *gru // nil unless the model is recurrent
	hidden, output dense

	state, dState          matrix // x is the MLP's input
	active, slope, dActive matrix
	outputs, dOutputs      matrix
	oneOutput, oneDOutput  []float64
	losses                 []float64
	dx                     matrix
	exp                    lie.Exp
	factorLoss             *loss.Factor
}

func newPass(n *quasisvd.Network, batch, specimen int) *pass {
	gradient := quasisvd.NewNetwork(n.Model, n.Size)
	hidden, features := n.Hidden.Weight.Dims()
	outputs := len(n.Output.Bias)
	rows := func(n int) matrix { return gemm.New[float64](n, batch) }
	weights := loss.Weights{Sigma: 1, OffDiagonal: 0.1, Orthogonality: 1}
	if n.Model.Info().Head == quasisvd.FreeHead {
		// Without this term Y can be orthogonal while X, and so R, is wrong.
		weights.LeftOrthogonal = 1
	}
	p := &pass{
		head: n.Model.Info().Head, size: n.Size, specimen: specimen, losses: make([]float64, batch), gradient: gradient,
		hidden: newDense(n.Hidden, gradient.Hidden), output: newDense(n.Output, gradient.Output),
		state: newState(features, batch), dState: newState(features, batch),
		active: rows(hidden), slope: rows(hidden), dActive: rows(hidden),
		outputs: rows(outputs), dOutputs: rows(outputs),
		oneOutput: make([]float64, outputs), oneDOutput: make([]float64, outputs),
		dx: gemm.New[float64](n.Size, n.Size), exp: lie.New(n.Size), factorLoss: loss.NewFactor(n.Size, weights),
	}
	if n.Model.Info().Recurrent {
		p.gru = newGRU(n, gradient, features, batch)
	}
	return p
}

func (p *pass) gradients() []float64 { return p.gradient.Parameters() }

func (p *pass) run(samples []sample, backward bool) float64 {
	total := p.forward(samples)
	if backward {
		p.backward()
	}
	return total
}

// forward returns the summed loss of the samples.
func (p *pass) forward(samples []sample) float64 {
	first := p.state
	if p.gru != nil {
		first = p.gru.steps[0].state
	}
	_, input, _ := split(first)
	for j := range samples {
		setColumn(input, j, samples[j].features)
	}
	if p.gru != nil {
		p.gru.forward(p.state)
	}
	_, x, _ := split(p.state)
	p.hidden.forward(p.active, x)
	for i, v := range p.active.Data {
		open, slope := gate(v)
		p.active.Data[i], p.slope.Data[i] = v*open, open+v*slope
	}
	p.output.forward(p.outputs, p.active)

	for j := range samples {
		for i := range p.oneOutput {
			p.oneOutput[i] = p.outputs.At(i, j)
		}
		// X must jump somewhere as A varies. With squared losses the few samples
		// at the jumps would outweigh all others, so each counts by its root.
		root := math.Sqrt(p.sampleLoss(&samples[j]) + smoothing)
		for i := range p.oneDOutput {
			p.oneDOutput[i] *= 0.5 / root
		}
		setColumn(p.dOutputs, j, p.oneDOutput)
		p.losses[j] = root
	}
	return p.total()
}

// total sums the samples' losses, and weighs dOutputs as it weighs them.
func (p *pass) total() float64 {
	total := 0.0
	if p.specimen == 1 {
		for _, loss := range p.losses {
			total += loss
		}
		return total
	}
	for specimen := range slices.Chunk(p.losses, p.specimen) {
		total += softWorst(specimen)
	}
	for i := range p.dOutputs.Rows {
		floats.Mul(p.dOutputs.Row(i), p.losses)
	}
	return total
}

// sampleLoss returns the loss of oneOutput and sets oneDOutput to its gradient.
func (p *pass) sampleLoss(s *sample) float64 {
	square := func(values []float64) matrix { return gemm.View(p.size, p.size, values) }
	switch p.head {
	case quasisvd.LieHead:
		value := p.factorLoss.Evaluate(p.dx, p.exp.Forward(p.oneOutput), square(s.gram), s.target)
		p.exp.Backward(p.oneDOutput, p.dx)
		return value
	case quasisvd.FreeHead:
		return p.factorLoss.Evaluate(square(p.oneDOutput), square(p.oneOutput), square(s.gram), s.target)
	default:
		value := 0.0
		for i, v := range p.oneOutput {
			miss := v - s.target[i]
			value += miss * miss
			p.oneDOutput[i] = 2 * miss
		}
		return value
	}
}

// backward sets the gradient to that of the last forward's loss.
func (p *pass) backward() {
	clear(p.gradient.Parameters())
	clear(p.dActive.Data)
	p.output.backward(p.dActive, p.dOutputs, p.active)
	for i, slope := range p.slope.Data {
		p.dActive.Data[i] *= slope
	}
	_, x, _ := split(p.state)
	if p.gru == nil {
		p.hidden.accumulate(p.dActive, x)
		return
	}
	clear(p.dState.Data)
	_, dX, _ := split(p.dState)
	p.hidden.backward(dX, p.dActive, x)
	p.gru.backward(p.dState, p.state)
}

func setColumn(m matrix, j int, values []float64) {
	for i, v := range values {
		m.Data[i*m.RowStride+j] = v
	}
}
