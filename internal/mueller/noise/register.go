package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

const (
	coarse = 4 // pixels to one of the search's
	reach  = 5 // of the search, in its own pixels
)

// picture is one plane.
type picture struct {
	values        []float32
	width, height int
}

func (p *picture) resize(width, height int) {
	*p = picture{memory.Resized(p.values, width*height), width, height}
}

// view is what a frame is registered by: its intensity over the mean, blurred against noise.
type view struct{ fine, coarse picture }

// tracker finds the shift of each frame against the one before.
type tracker struct {
	views   [2]view // this frame's, and the last one's
	rows    picture
	started bool
}

// follow returns what leads from a point of f to the same point in the last frame.
func (t *tracker) follow(f *lupchipman.Frame) (shift r2.Vec) {
	t.views[0], t.views[1] = t.views[1], t.views[0]
	now, then := &t.views[0], &t.views[1]
	t.look(now, f)
	if t.started && min(f.Width, f.Height) >= 4*coarse {
		// Noise alone gives some shift, and a periodic texture fits far away too. So a
		// longer shift must explain clearly more of the difference than a shorter one.
		least, far := cost(&now.fine, &then.fine, shift), r2.Scale(coarse, search(&now.coarse, &then.coarse))
		for i, start := range [...]r2.Vec{{}, far} {
			if i == 1 && r2.Norm(r2.Sub(far, shift)) < coarse {
				break
			}
			found := refine(&now.fine, &then.fine, start)
			if c := cost(&now.fine, &then.fine, found); c < [...]float64{0.9, 0.7}[i]*least {
				shift, least = found, c
			}
		}
	}
	t.started = true
	return shift
}

func (t *tracker) look(v *view, f *lupchipman.Frame) {
	v.fine.resize(f.Width, f.Height)
	values, m11 := v.fine.values, f.Plane(0, 0)
	// Normalised matrices have no intensity, so their diagonal stands in.
	if copy(values, m11); !slices.ContainsFunc(m11, func(x float32) bool { return x > 0 && x != 1 }) {
		for p := range values {
			values[p] += f.Plane(1, 1)[p] + f.Plane(2, 2)[p] + f.Plane(3, 3)[p]
		}
	}
	sum := 0.0
	for p, x := range values {
		if !(x > 0 && x < 1e30) {
			values[p] = 0
		}
		sum += float64(values[p])
	}
	t.rows.resize(f.Width, f.Height)
	blur(t.rows.values, values, 1, float32(float64(len(values))/(sum+1e-30)))
	blur(values, t.rows.values, f.Width, 1)
	v.coarse.resize(f.Width/coarse, f.Height/coarse)
	for p := range v.coarse.values {
		v.coarse.values[p] = values[(p/v.coarse.width*f.Width+p%v.coarse.width)*coarse+coarse/2*(f.Width+1)]
	}
}

// blur is a binomial of five values, step apart. It copies those at the ends.
func blur(dst, src []float32, step int, gain float32) {
	n := max(0, len(src)-4*step)
	for p := range min(2*step, len(src)) {
		dst[p], dst[len(src)-1-p] = gain*src[p], gain*src[len(src)-1-p]
	}
	if n == 0 {
		return
	}
	out, a, b, c, d, e := dst[2*step:][:n], src[:n], src[step:][:n], src[2*step:][:n], src[3*step:][:n], src[4*step:][:n]
	for p := range out {
		out[p] = gain / 16 * (a[p] + e[p] + 4*(b[p]+d[p]) + 6*c[p])
	}
}

// outlier is the difference, as a share of the mean intensity, beyond which the
// scene has changed there, rather than moved.
const outlier = 0.1

// search tries every whole shift within reach. The smaller wins a near tie.
func search(now, then *picture) (best r2.Vec) {
	rx, ry, least := min(reach, now.width/4), min(reach, now.height/4), float32(math.MaxFloat32)
	rows := 1 + now.height*now.width/4000
	for dy := -ry; dy <= ry; dy++ {
		for dx := -rx; dx <= rx; dx++ {
			var sum float32
			for y := ry; y < now.height-ry; y += rows {
				here := now.values[y*now.width+rx : (y+1)*now.width-rx]
				for x, v := range then.values[(y+dy)*now.width+rx+dx:][:len(here)] {
					d := v - here[x]
					sum += d * d / (outlier*outlier + d*d)
				}
			}
			if sum = (sum + 1e-9) * (1 + 0.01*float32(dx*dx+dy*dy)); sum < least {
				best, least = r2.Vec{X: float64(dx), Y: float64(dy)}, sum
			}
		}
	}
	return best
}

// refine is Lucas and Kanade's method.
func refine(now, then *picture, shift r2.Vec) r2.Vec {
	for range 12 {
		move, _ := step(now, then, shift)
		if !(r2.Norm(move) < 2*coarse) { // The picture has no features.
			break
		}
		if shift = r2.Add(shift, move); r2.Norm(move) < 0.005 {
			break
		}
	}
	return shift
}

func cost(now, then *picture, shift r2.Vec) float64 {
	_, cost := step(now, then, shift)
	return cost
}

// step returns the mean robust difference at a shift, and the move that lessens it.
func step(now, then *picture, shift r2.Vec) (move r2.Vec, cost float64) {
	dx, dy, w := int(math.Floor(shift.X)), int(math.Floor(shift.Y)), now.width
	fx, fy := float32(shift.X)-float32(dx), float32(shift.Y)-float32(dy)
	var xx, xy, yy, xd, yd, count float64
	const border = 3 // that the blur has spoilt
	for y := border + max(0, -dy); y < now.height-border-max(0, dy+1); y += 1 + len(now.values)/30000 {
		for x := border + max(0, -dx); x < w-border-max(0, dx+1); x += 2 {
			p, old := y*w+x, then.values[(y+dy)*w+x+dx:]
			top, bottom := old[0]+fx*(old[1]-old[0]), old[w]+fx*(old[w+1]-old[w])
			d := float64(now.values[p] - top - fy*(bottom-top))
			gx, gy := float64(now.values[p+1]-now.values[p-1])/2, float64(now.values[p+w]-now.values[p-w])/2
			weight := 1 / (1 + d*d/(outlier*outlier))
			cost, count, weight = cost+d*d*weight, count+1, weight*weight
			xx, xy, yy, xd, yd = xx+weight*gx*gx, xy+weight*gx*gy, yy+weight*gy*gy, xd+weight*gx*d, yd+weight*gy*d
		}
	}
	ridge := 1e-6 * (xx + yy) // Stripes say nothing along themselves.
	xx, yy = xx+ridge, yy+ridge
	return r2.Scale(1/(xx*yy-xy*xy), r2.Vec{X: yy*xd - xy*yd, Y: xx*yd - xy*xd}), cost / count
}
