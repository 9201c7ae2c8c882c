package train

import (
	"gonum.org/v1/gonum/floats"

	"quasiview/internal/linalg/gemm"
	"quasiview/quasisvd"
)

const units = quasisvd.RecurrentUnits

// recurrentStep is what one GRU step keeps for the backward pass.
type recurrentStep struct {
	state                     matrix // [h; x; r⊙h], as the step found them
	gates, gateSlope          matrix // [z; r]
	candidate, candidateSlope matrix
}

func newState(features, batch int) matrix { return gemm.New[float64](2*units+features, batch) }

// split returns the parts of a state.
func split(state matrix) (h, x, reset matrix) {
	end := state.Rows - units
	return state.RowRange(0, units), state.RowRange(units, end), state.RowRange(end, state.Rows)
}

func gateInputs(state matrix) matrix { return state.RowRange(0, state.Rows-units) }

func candidateInputs(state matrix) matrix { return state.RowRange(units, state.Rows) }

// gru is the recurrent part of quasisvd.Network, for a batch.
type gru struct {
	gates, candidate, update dense
	steps                    [quasisvd.RecurrentSteps]recurrentStep
	dGates, dCandidate       matrix
}

func newGRU(n, gradient *quasisvd.Network, features, batch int) *gru {
	rows := func(n int) matrix { return gemm.New[float64](n, batch) }
	g := &gru{
		gates: newDense(n.Gates, gradient.Gates), candidate: newDense(n.Candidate, gradient.Candidate),
		update: newDense(n.Update, gradient.Update), dGates: rows(2 * units), dCandidate: rows(units),
	}
	for i := range g.steps {
		g.steps[i] = recurrentStep{newState(features, batch), rows(2 * units), rows(2 * units), rows(units), rows(units)}
	}
	return g
}

// after returns the state that step t leaves.
func (g *gru) after(t int, last matrix) matrix {
	if t+1 < len(g.steps) {
		return g.steps[t+1].state
	}
	return last
}

// forward takes the x of the first step's state to the h and x of last.
func (g *gru) forward(last matrix) {
	for t, s := range g.steps {
		h, x, reset := split(s.state)
		nextH, nextX, _ := split(g.after(t, last))
		g.gates.forward(s.gates, gateInputs(s.state))
		for i, v := range s.gates.Data {
			s.gates.Data[i], s.gateSlope.Data[i] = gate(v)
		}
		z, r := s.gates.Data[:len(h.Data)], s.gates.Data[len(h.Data):]
		floats.MulTo(reset.Data, r, h.Data)
		g.candidate.forward(s.candidate, candidateInputs(s.state))
		for i, old := range h.Data {
			c, slope := squash(s.candidate.Data[i])
			s.candidate.Data[i], s.candidateSlope.Data[i] = c, slope
			nextH.Data[i] = old + z[i]*(c-old)
		}
		g.update.forward(nextX, nextH)
		floats.Add(nextX.Data, x.Data)
	}
}

// backward takes the gradient by last, which it uses up, to that of the weights.
func (g *gru) backward(dState, last matrix) {
	dH, dX, dReset := split(dState)
	n := len(dH.Data)
	dZ, dR := g.dGates.Data[:n], g.dGates.Data[n:]
	for t := len(g.steps) - 1; t >= 0; t-- {
		s := g.steps[t]
		h, _, _ := split(s.state)
		nextH, _, _ := split(g.after(t, last))
		z, r := s.gates.Data[:n], s.gates.Data[n:]
		g.update.backward(dH, dX, nextH)
		for i, d := range dH.Data {
			dZ[i] = d * (s.candidate.Data[i] - h.Data[i]) * s.gateSlope.Data[i]
			g.dCandidate.Data[i] = d * z[i] * s.candidateSlope.Data[i]
			dH.Data[i] = d * (1 - z[i])
		}
		clear(dReset.Data)
		g.candidate.backward(candidateInputs(dState), g.dCandidate, candidateInputs(s.state))
		for i, d := range dReset.Data {
			dR[i] = d * h.Data[i] * s.gateSlope.Data[n+i]
			dH.Data[i] += d * r[i]
		}
		g.gates.backward(gateInputs(dState), g.dGates, gateInputs(s.state))
	}
}
