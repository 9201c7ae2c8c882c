package cpu

import (
	"gonum.org/v1/gonum/mat"

	"quasiview/internal/linalg/gemm"
	"quasiview/quasisvd"
)

const (
	units       = quasisvd.RecurrentUnits
	hiddenUnits = 64
	denseBlock  = gemm.LayerBlock
)

// layer is a layer's weights in the order that dense reads them.
type layer struct {
	outputs int // padded to whole blocks
	weights []float32
}

func pack(weight mat.Matrix, bias []float64) layer {
	outputs, _ := weight.Dims()
	return layer{outputs: gemm.PaddedOutputs(outputs), weights: gemm.PackLayer(weight, bias)}
}

// denseGo sets each out[o] to bias[o] + Σᵢ weight[o][i]·in[i].
func denseGo(out, in []plane, weights []float32) {
	for ; len(out) > 0; out, weights = out[denseBlock:], weights[denseBlock*(len(in)+1):] {
		blockOut, blockWeights := (*[denseBlock]plane)(out), weights[denseBlock:]
		for p := 0; p < tilePixels-1; p += 2 {
			a0, a1, a2, a3 := weights[0], weights[1], weights[2], weights[3]
			b0, b1, b2, b3 := a0, a1, a2, a3
			for i := range in {
				w, a, b := (*[denseBlock]float32)(blockWeights[denseBlock*i:]), in[i][p], in[i][p+1]
				a0, a1, a2, a3 = a0+w[0]*a, a1+w[1]*a, a2+w[2]*a, a3+w[3]*a
				b0, b1, b2, b3 = b0+w[0]*b, b1+w[1]*b, b2+w[2]*b, b3+w[3]*b
			}
			blockOut[0][p], blockOut[1][p], blockOut[2][p], blockOut[3][p] = a0, a1, a2, a3
			blockOut[0][p+1], blockOut[1][p+1], blockOut[2][p+1], blockOut[3][p+1] = b0, b1, b2, b3
		}
	}
}

// network is a quasisvd.Network, packed.
type network struct {
	source   *quasisvd.Network
	features int

	gates, candidate, update, hidden, output layer
	// In the first step h is zero, so it needs neither h's weights nor r.
	firstGate, firstCandidate layer
}

func packNetwork(n *quasisvd.Network) network {
	whole := func(l quasisvd.Layer) layer { return pack(l.Weight, l.Bias) }
	_, features := n.Hidden.Weight.Dims()
	packed := network{source: n, features: features, hidden: whole(n.Hidden), output: whole(n.Output)}
	if n.Model.Info().Recurrent {
		packed.gates, packed.candidate, packed.update = whole(n.Gates), whole(n.Candidate), whole(n.Update)
		packed.firstGate = pack(n.Gates.Weight.Slice(0, units, units, units+features), n.Gates.Bias)
		packed.firstCandidate = pack(n.Candidate.Weight.Slice(0, units, 0, features), n.Candidate.Bias)
	}
	return packed
}

// infer sets the tile's outputs from its block.
func (w *worker) infer(k *kernels, n *network) {
	t, model := &w.tile, n.source.Model
	if model.HasVectors() {
		k.gramFeatures(t)
	} else {
		k.blockFeatures(t)
	}
	if n.features > 9 { // more than A itself
		k.cubicFeatures(t)
	}
	if model.Info().Recurrent {
		w.recur(k, n)
	}
	k.dense(w.hidden[:], t.state[units:][:n.features], n.hidden.weights)
	k.swish(w.hidden[:])
	k.dense(t.outputs[:n.output.outputs], w.hidden[:], n.output.weights)
}

// recur runs the GRU. The state is [h; x; r⊙h], so that the inputs of both
// the gates and the candidate are adjacent planes.
func (w *worker) recur(k *kernels, n *network) {
	state := w.tile.state[:2*units+n.features]
	h, x, reset := state[:units], state[units:][:n.features], state[units+n.features:]
	gates := w.hidden[:2*units]
	z, r := gates[:units], gates[units:]
	candidate, change := r, w.tile.outputs[:n.update.outputs] // r is spent by then
	clear(h)
	for step := range quasisvd.RecurrentSteps {
		if step == 0 {
			k.dense(z, x, n.firstGate.weights)
			k.dense(candidate, x, n.firstCandidate.weights)
		} else {
			k.dense(gates, state[:units+n.features], n.gates.weights)
			k.gruReset(reset, r, h)
			k.dense(candidate, state[units:], n.candidate.weights)
		}
		k.gruUpdate(h, z, candidate)
		k.dense(change, h, n.update.weights)
		k.add(x, change)
	}
}
