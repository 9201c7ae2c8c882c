package prepare

import (
	"fmt"

	"quasiview/internal/format"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

var binning = stage{
	settings: func(o *Options) []setting.Setting {
		o.Bin = max(o.Bin, 1)
		return []setting.Setting{{
			Name: "bin", Label: "Bin N×N", Choices: []string{"1", "2", "3", "4", "8"}, Value: setting.Number(&o.Bin, 0, 1e9, "a whole number, 1 or more"),
			Usage: "average `N`×N matrices into one, against noise",
		}}
	},
	applied: func(o Options) []string { return when(o.Bin > 1, fmt.Sprintf("binned %d×%[1]d", o.Bin)) },
	start: func(o Options, size *format.Size) (Step, error) {
		if o.Bin > min(size.Width, size.Height) {
			return nil, fmt.Errorf("%d×%d pixels are too few for --bin %d; choose a smaller one", size.Height, size.Width, o.Bin)
		}
		size.Width, size.Height = size.Width/o.Bin, size.Height/o.Bin
		var binned lupchipman.Frame
		return func(f *Frame) {
			bin(&binned, &f.Frame, o.Bin)
			f.Width, f.Height = binned.Width, binned.Height
			f.Data, f.Saturated = append(f.Data[:0], binned.Data...), append(f.Saturated[:0], binned.Saturated...)
		}, nil
	},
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
