package stats

import (
	"math"
	"sync"

	"quasiview/internal/sys/parallel"
)

const (
	spreadRadius = 2
	// Rounding an azimuth to a twentieth of a degree adds 0.015° to a spread.
	headingSteps = 180 * 20
)

// heading is a sum of unit vectors at twice the azimuth, with their number.
type heading struct{ X, Y, Count float32 }

var headings = sync.OnceValue(func() *[headingSteps + 1]heading {
	var table [headingSteps + 1]heading
	for i := range table {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / headingSteps)
		table[i] = heading{float32(cos), float32(sin), 1}
	}
	return &table
})

func (h heading) plus(o heading) heading { return heading{h.X + o.X, h.Y + o.Y, h.Count + o.Count} }

// AzimuthSpread fills dst with the circular standard deviation of the azimuth
// over the valid ones of each pixel's 5×5 neighbours. Disordered fibres, as in
// a tumour, have a large spread. It is NaN at invalid pixels, and where there
// are fewer than three valid ones, which would pass for perfect order.
func AzimuthSpread(dst, azimuth []float32, valid []bool, width int) {
	const window = 2*spreadRadius + 1
	height, table := len(azimuth)/width, headings()
	parallel.Ranges(height, 64, func(top, bottom int) {
		units, sums := make([]heading, width+window-1), make([]heading, window*width) // the last five rows' sums
		for y := top - spreadRadius; y < bottom+spreadRadius; y++ {
			clear(units)
			if y >= 0 && y < height {
				for x, v := range azimuth[y*width:][:width] {
					if valid[y*width+x] && v >= 0 && v <= 180 {
						units[x+spreadRadius] = table[int(v*(headingSteps/180)+0.5)]
					}
				}
			}
			row := sums[(y+window)%window*width:][:width]
			for x := range row {
				u := (*[window]heading)(units[x:])
				row[x] = u[0].plus(u[1]).plus(u[2]).plus(u[3]).plus(u[4])
			}
			if center := y - spreadRadius; center >= top {
				finishSpread(dst[center*width:][:width], valid[center*width:], sums)
			}
		}
	})
}

func finishSpread(dst []float32, valid []bool, sums []heading) {
	width := len(dst)
	for x := range dst {
		h := sums[x].plus(sums[width+x]).plus(sums[2*width+x]).plus(sums[3*width+x]).plus(sums[4*width+x])
		if dst[x] = float32(math.NaN()); valid[x] && h.Count >= 3 {
			dst[x] = float32(math.Sqrt(float64(minusLog((h.X*h.X+h.Y*h.Y)/(h.Count*h.Count))))) * (90 / math.Pi)
		}
	}
}

// minusLog is −ln v, as circularDeviation bounds it, to float32's precision.
// math.Log would take most of a map's time.
func minusLog(v float32) float32 {
	if v >= 1 {
		return 0
	}
	// With v = m·2ᵉ and m within √2 of 1, ln m is 2·artanh z for a small z.
	const rootHalf = 0x3f3504f3
	bits := int32(math.Float32bits(v + 1e-30))
	e := (bits - rootHalf) >> 23
	m := math.Float32frombits(uint32(bits - e<<23))
	z := (1 - m) / (1 + m)
	z2 := z * z
	return z*(2+z2*(2.0/3+z2*(2.0/5+z2*(2.0/7)))) - float32(e)*math.Ln2
}
