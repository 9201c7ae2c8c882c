package cpu

import (
	"quasiview/internal/linalg/pairs"
	"quasiview/quasisvd"
)

// turnPairs sets x by the steps of lienn-pair.
func (w *worker) turnPairs(k *kernels, n *network) {
	t := &w.tile
	k.identity(t)
	for step := range pairs.Steps(3) {
		if step > 0 {
			k.project(t)
		}
		k.pairFeatures(t)
		for p := range 3 {
			hidden := w.hidden[:quasisvd.PairUnits]
			k.dense(hidden, t.state[p*pairs.Features:][:pairs.Features], n.hidden.weights)
			k.swish(hidden)
			k.dense(t.outputs[p*denseBlock:][:denseBlock], hidden, n.output.weights)
		}
		k.pairTurn(t)
	}
}
