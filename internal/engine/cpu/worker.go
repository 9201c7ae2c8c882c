package cpu

import (
	"math/bits"

	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// exactSweeps is one more than any 3×3 matrix has been seen to need.
const exactSweeps = 5

// undecided marks a pixel that is valid if its determinant is not negative.
const undecided = 0.5

// worker is one core's memory. It is large enough to start on a page, and
// consists of whole planes, so every vector in it is aligned.
type worker struct {
	tile    tile
	hidden  [hiddenUnits]plane
	in, out staging
}

// decompose takes the n pixels from start through every stage.
func (w *worker) decompose(e *Engine, start, n int) {
	k, t, dst, pixels := e.kernels, &w.tile, e.dst, e.frame.Pixels()
	frame, target := strided{e.frame.Data[start:], pixels}, strided{dst.Data[start:], pixels}
	maps := target
	if n < tilePixels {
		frame, maps = w.in.gather(frame, n), w.out.strided()
	}
	k.normalize(t, frame, maps)
	k.block(t)
	k.diattenuatorMaps(t, maps)
	w.factorize(k, &e.options, &e.network)
	k.physical(t)
	k.retarderMaps(t, maps)
	if n < tilePixels {
		w.out.scatter(target, len(dst.Data)/pixels, n)
	}
	invalid, valid := k.below(&t.valid, 1), [tilePixels]bool{}
	unpack(&valid, ^invalid)
	for open := invalid &^ k.below(&t.valid, undecided) & (1<<n - 1); open != 0; open &= open - 1 {
		i := bits.TrailingZeros64(open)
		valid[i] = e.frame.At(start + i).Proper()
	}
	copy(dst.Valid[start:], valid[:n])
	if e.options.Factors {
		w.storeFactor(dst.Retarder, t.r[:], start, n)
		w.storeFactor(dst.X, t.x[:], start, n)
		w.storeFactor(dst.D, t.d[:], start, n)
		w.storeFactor(dst.Y, t.y[:], start, n)
	}
}

// factorize sets r, and the factors if they are wanted, from the block.
func (w *worker) factorize(k *kernels, o *lupchipman.Options, n *network) {
	t, model := &w.tile, o.Method.Model
	switch {
	case model == quasisvd.Exact && o.Factors:
		w.svd(k)
		return
	case model == quasisvd.Exact:
		w.nearestRotation(k)
		return
	case model.FixedSize():
		w.infer(k, n)
	}
	switch model.Info().Head {
	case quasisvd.RotationHead:
		copy(t.r[:], t.outputs[:])
		return
	case quasisvd.FreeHead:
		copy(t.x[:], t.outputs[:])
	case quasisvd.LieHead:
		k.lie(t)
	case quasisvd.PairHead:
		w.turnPairs(k, n)
	default:
		k.analytic(t)
	}
	k.project(t)
	for range o.Method.Refine {
		k.sweep(t)
	}
	k.recover(t)
}

func (w *worker) svd(k *kernels) {
	t := &w.tile
	k.identity(t)
	for range exactSweeps {
		k.sweep(t)
	}
	k.order(t)
	k.singular(t)
}

// nearestRotation uses the closed form, and the SVD for the few pixels where
// that is ill-conditioned. No pixel's result depends on its neighbours.
func (w *worker) nearestRotation(k *kernels) {
	t := &w.tile
	k.polarRoot(t)
	k.polar(t)
	if k.below(&t.sound, 0) != 0 {
		t.spare = t.r
		w.svd(k)
		k.keepSound(t)
	}
}

func (w *worker) storeFactor(dst []float32, planes []plane, start, n int) {
	if len(dst) == 0 {
		return
	}
	for i := range planes {
		to := dst[i*len(dst)/len(planes)+start:][:n]
		for p := range to {
			to[p] = planes[i][p] + w.tile.blank[p]
		}
	}
}
