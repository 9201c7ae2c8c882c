package capture

import (
	"fmt"

	"quasiview/internal/cpu"
	"quasiview/internal/parallel"
	"quasiview/lupchipman"
)

func (c *Capture) adoptConventions() error {
	o, info := c.opener.Options, &c.Info
	info.Mirror, info.AzimuthOffset, info.Bin = o.Mirror, o.AzimuthOffset, max(o.Bin, 1)
	if info.Bin > min(info.Width, info.Height) {
		return fmt.Errorf("%d×%d pixels are too few for --bin %d; choose a smaller one", info.Height, info.Width, info.Bin)
	}
	info.Width, info.Height = info.Width/info.Bin, info.Height/info.Bin
	if !o.Mirror && o.AzimuthOffset == 0 {
		return nil
	}
	// The offset turns the matrices, so that every map and factor agrees with it.
	left := lupchipman.CircularRetarder(2 * o.AzimuthOffset)
	if o.Mirror {
		left = left.Mul(lupchipman.Mirror())
	}
	c.conventions = &cpu.Transform{
		Left: cpu.Uniform(left), Dark: cpu.Uniform(lupchipman.Matrix{}), Right: cpu.Uniform(lupchipman.CircularRetarder(-2 * o.AzimuthOffset)),
	}
	return nil
}

// bin averages n×n matrices into one, and drops what is left at the right and
// the bottom. One saturated or missing pixel spoils its bin.
func bin(dst, src *lupchipman.Frame, n int) {
	dst.Resize(src.Width/n, src.Height/n)
	weight := 1 / float32(n*n)
	parallel.For(16, func(e int) {
		from, to := src.Plane(e/4, e%4), dst.Plane(e/4, e%4)
		clear(to)
		for y := range dst.Height * n {
			row, sums := from[y*src.Width:], to[y/n*dst.Width:][:dst.Width]
			for x := range sums {
				for _, v := range row[x*n:][:n] {
					sums[x] += weight * v
				}
			}
		}
	})
	if len(src.Saturated) > 0 {
		dst.Saturated = append(dst.Saturated, make([]bool, dst.Pixels())...)
	}
	for p, clipped := range src.Saturated {
		if clipped && p%src.Width/n < dst.Width && p/src.Width/n < dst.Height {
			dst.Saturated[p/src.Width/n*dst.Width+p%src.Width/n] = true
		}
	}
}
