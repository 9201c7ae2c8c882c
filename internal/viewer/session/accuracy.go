package session

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"quasiview/internal/measure/metrics"
	"quasiview/internal/render"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

const (
	// blocksAcross divides the picture, so that an error in one part is not lost in the whole.
	blocksAcross = 12
	// leastInBlock keeps a few stray pixels from speaking for a block.
	leastInBlock = 20
	// mostCounted bounds the time that a very large still frame takes.
	mostCounted = 1 << 20

	// A median error is large from here: in degrees, or on a map from 0 to 1.
	largeAngle, largeShare = 3, 0.03
	// leastSSIM is that of a clutter filter whose error is not large.
	leastSSIM = 0.9
)

// Accuracy is how far the model's map on show is from the exact one, over the
// pixels that compare counts. A moving picture is sampled.
type Accuracy struct {
	Map         lupchipman.MapInfo // zero if no map is on show
	Median, P95 metrics.Figure
	SSIM        metrics.Figure // of the power Doppler picture, in their place for ultrasound
	Warning     string         // empty unless an error is large
}

// assessment keeps an accuracy while the pointer moves over the same picture.
type assessment struct {
	of       *snapshot
	quantity render.Quantity
	mode     render.Mode
	step     int
	Accuracy
}

func (s *Session) accuracyOf(both decompositions, n *snapshot, v render.View) Accuracy {
	if v.Mode == render.Mosaic || v.Shown()[0].Group() != "" {
		return Accuracy{}
	}
	a := assessment{of: n, quantity: v.Quantity, mode: v.Mode, step: render.SampleStep(n.shot.Pixels())}
	if n.gonum && n.shot.Pixels() <= mostCounted && !get(s, func() bool { return s.doc.feed.moving() }) {
		a.step = 1
	}
	if a.Accuracy = s.assessed.Accuracy; a.of != s.assessed.of || a.quantity != s.assessed.quantity || a.mode != s.assessed.mode || a.step != s.assessed.step {
		a.Accuracy = both.assess(n, v, a.step)
	}
	s.assessed = a
	return a.Accuracy
}

func (both decompositions) assess(n *snapshot, v render.View, step int) Accuracy {
	first := v.Shown()[0].Measured()
	var all []float32
	both.misses(first, step, func(p int, miss float32) {
		if metrics.WellPosed(n.shot.At(p)) {
			all = append(all, miss)
		}
	})
	quantiles := metrics.Quantiles(all, 0.5, 0.95)
	a := Accuracy{Map: first.Info(), Median: quantiles[0], P95: quantiles[1]}
	if n.job.Method.Model == quasisvd.Exact {
		return a
	}
	// A model can find the fibres' direction and still mistake their retardance.
	for _, q := range slices.Concat(v.Shown(), []render.Quantity{render.Of(lupchipman.LinearRetardance)}) {
		if a.Warning = both.warning(n, q.Measured()); a.Warning != "" {
			break
		}
	}
	return a
}

// misses visits the absolute error of every step-th pixel where the map has a meaning.
func (both decompositions) misses(q render.Quantity, step int, visit func(p int, miss float32)) {
	ours, theirs, info := both.model.Field(q).Values, both.exact.Field(q).Values, q.Info()
	like := lupchipman.Intensity // which has a meaning everywhere, as the extra maps do
	if slices.Contains(render.Stored(0), q) {
		like = lupchipman.Map(q)
	}
	for p := 0; p < len(ours); p += step {
		if miss := math.Abs(info.Difference(float64(ours[p]), float64(theirs[p]))); !math.IsNaN(miss) && metrics.Defined(both.exact.Result, like, p) {
			visit(p, float32(miss))
		}
	}
}

// warning tells of the block with the largest median error among the valid pixels, if that is large.
func (both decompositions) warning(n *snapshot, q render.Quantity) string {
	size, info := n.size(), q.Info()
	step := render.SampleStep(size.X * size.Y / 3) // denser than usual, since it is shared among the blocks
	across := min(max(int(math.Sqrt(float64(size.X*size.Y/step)/(2*leastInBlock))), 1), blocksAcross)
	blocks := make([][]float32, across*across)
	both.misses(q, step, func(p int, miss float32) {
		if b := p/size.X*across/size.Y*across + p%size.X*across/size.X; both.exact.Valid[p] {
			blocks[b] = append(blocks[b], miss)
		}
	})
	worst, largest := -1, metrics.Figure(largeShare)
	if info.Unit == "°" {
		largest = largeAngle
	}
	for b, misses := range blocks {
		if median := metrics.Quantiles(misses, 0.5)[0]; len(misses) >= leastInBlock && median > largest {
			worst, largest = b, median
		}
	}
	if worst < 0 {
		return ""
	}
	return fmt.Sprintf("Large error: the %s of %v is off by %s around x %d, y %d.",
		strings.ToLower(info.Label), n.job.Method, figure(largest, info.Unit), (2*(worst%across)+1)*size.X/(2*across), (2*(worst/across)+1)*size.Y/(2*across))
}
