package train

import (
	"math"

	"quasiview/internal/linalg/gemm"
	"quasiview/internal/linalg/lie"
	"quasiview/internal/linalg/pairs"
	"quasiview/quasisvd"
)

const (
	// settled is the excess below which a step has little left to gain.
	settled = 1e-3
	// Later steps share the network, and mostly find nothing left to learn from.
	trainedSteps = 14
)

// pairRecipe is the default for lienn-pair, whose few weights learn from little.
func pairRecipe(size int) Recipe {
	if size <= 3 {
		return Recipe{Epochs: 10, Steps: 200, Batch: 192, Pool: 20000, LearningRate: 0.03}
	}
	return Recipe{Epochs: 5, Steps: 40, Batch: 2, Pool: 20, LearningRate: 0.05}
}

// pairPass trains lienn-pair. By Hadamard's inequality, the excess
// Σ log Bᵢᵢ − log det B is zero for a diagonal B and positive otherwise, and it
// weighs strong and weak components alike. A sample's loss is the mean over the
// steps of log(1 + excess/settled). Each step learns to do its best with the B
// that it is given, so no gradient flows from one step to an earlier one.
type pairPass struct {
	gradient       *quasisvd.Network
	hidden, output dense
	steps, leaders int

	survey                 pairs.Survey
	active, slope, dActive matrix // a column for each pair
	gains, dGains          matrix
	half, dTurn            matrix
	exp                    lie.Exp
	ds                     []float64
}

func newPairPass(n *quasisvd.Network) *pairPass {
	leaders, _ := pairs.Leaders(n.Size, 0)
	gradient, count := quasisvd.NewNetwork(n.Model, n.Size), lie.Parameters(n.Size)-lie.Parameters(n.Size-leaders)
	rows := func(n int) matrix { return gemm.New[float64](n, count) }
	return &pairPass{
		gradient: gradient, hidden: newDense(n.Hidden, gradient.Hidden), output: newDense(n.Output, gradient.Output),
		steps: min(pairs.Steps(n.Size), trainedSteps), leaders: leaders,
		active: rows(quasisvd.PairUnits), slope: rows(quasisvd.PairUnits), dActive: rows(quasisvd.PairUnits), gains: rows(1), dGains: rows(1),
		half: gemm.New[float64](n.Size, n.Size), dTurn: gemm.New[float64](n.Size, n.Size),
		exp: lie.New(n.Size), ds: make([]float64, lie.Parameters(n.Size)),
	}
}

func (p *pairPass) gradients() []float64 { return p.gradient.Parameters() }

func (p *pairPass) run(samples []sample, backward bool) float64 {
	clear(p.gradients())
	total, size := 0.0, p.gradient.Size
	for _, s := range samples {
		_, b, trace := pairs.Start(gemm.View(size, size, s.gram), 1)
		logDet := 0.0
		for _, sigma := range s.target {
			logDet += math.Log(sigma*sigma/max(trace, 1e-300) + pairs.Floor)
		}
		for range p.steps {
			total += p.step(b, logDet, backward)
		}
	}
	return total
}

// step turns b, and returns its share of the loss.
func (p *pairPass) step(b matrix, logDet float64, backward bool) float64 {
	size := b.Rows
	p.survey.Take(b, 1, p.leaders)
	p.hidden.forward(p.active, p.survey.Features)
	for i, v := range p.active.Data {
		open, slope := gate(v)
		p.active.Data[i], p.slope.Data[i] = v*open, open+v*slope
	}
	p.output.forward(p.gains, p.active)
	for k, pair := range p.survey.Pairs {
		value, slope := squash(p.gains.Data[k])
		p.gains.Data[k], p.dGains.Data[k] = 1+value, slope*pair.Slope*b.At(pair.I, pair.J)
	}
	turn := p.exp.Forward(lie.UpperTriangle(p.survey.Turns(b, 1, p.gains.Data)))
	gemm.Mul(p.half, b, turn)
	gemm.Mul(b, turn.T(), p.half)
	excess := -logDet
	for i := range size {
		excess += math.Log(max(b.At(i, i), 0) + pairs.Floor)
	}
	excess = max(excess, 0)
	if backward {
		p.backward(b, 1/(settled+excess)/float64(p.steps))
	}
	return math.Log1p(excess/settled) / float64(p.steps)
}

// backward adds the gradient of the last step, which gave b.
func (p *pairPass) backward(b matrix, dExcess float64) {
	size := b.Rows
	for j := range size {
		scale := 2 * dExcess / (max(b.At(j, j), 0) + pairs.Floor)
		for i := range size {
			p.dTurn.Row(i)[j] = scale * p.half.At(i, j)
		}
	}
	p.exp.Backward(p.ds, p.dTurn)
	for k, pair := range p.survey.Pairs {
		at, sign := lie.Place(size, pair.I, pair.J)
		p.dGains.Data[k] *= sign * p.ds[at]
	}
	clear(p.dActive.Data)
	p.output.backward(p.dActive, p.dGains, p.active)
	for i, slope := range p.slope.Data {
		p.dActive.Data[i] *= slope
	}
	p.hidden.accumulate(p.dActive, p.survey.Features)
}
