package region

import (
	"fmt"
	"image"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// Grid is the pixels of a capture as it is read: their number, after binning.
type Grid struct {
	Width  int `json:"width"`
	Height int `json:"height"`
	Bin    int `json:"bin,omitzero"` // zero means 1
}

func (g Grid) bin() int { return max(g.Bin, 1) }

func (g Grid) size() image.Point { return image.Pt(g.Width, g.Height) }

func (g Grid) String() string {
	if g.Bin > 1 {
		return fmt.Sprintf("%d×%d pixels, binned %d×%[3]d", g.Height, g.Width, g.Bin)
	}
	return fmt.Sprintf("%d×%d pixels", g.Height, g.Width)
}

// Rebins reports whether two grids can be those of one capture. Binning drops
// what is left over at the right and the bottom.
func (g Grid) Rebins(o Grid) bool {
	overlap := func(a, b int) bool { return a*g.bin() < (b+1)*o.bin() && b*o.bin() < (a+1)*g.bin() }
	return overlap(g.Width, o.Width) && overlap(g.Height, o.Height)
}

// Carry takes regions from this grid to another, and reports whether they
// belong there. If not, they stay as they are. Regions without a grid, as from
// other programs, are in the capture's own pixels.
func (g Grid) Carry(regions []Region, to Grid) (carried []Region, fit bool) {
	if g.Width != 0 && !g.Rebins(to) {
		return regions, g.size() == to.size()
	}
	from, by := float64(g.bin()), float64(to.bin())
	for _, r := range regions {
		if r.Kind == Label {
			r.pixels = binnedPixels(r.pixels, g.Width, to)
		}
		carried = append(carried, r.mapped(func(p r2.Vec) r2.Vec { return r2.Vec{X: p.X * from / by, Y: p.Y * from / by} }))
	}
	return carried, true
}

// binnedPixels keeps the bins whose middles are among the pixels, as an outline does.
func binnedPixels(pixels []int, width int, to Grid) (bins []int) {
	n := to.bin()
	for _, p := range pixels {
		if x, y := p%width, p/width; x%n == n/2 && y%n == n/2 && x/n < to.Width && y/n < to.Height {
			bins = append(bins, y/n*to.Width+x/n)
		}
	}
	return bins
}

// Overhangs reports whether the outline leaves a picture by more than a pixel.
func (r Region) Overhangs(picture image.Point) bool {
	return slices.ContainsFunc(slices.Concat(r.Rings...), func(p r2.Vec) bool {
		return min(p.X, p.Y) < -1 || p.X > float64(picture.X+1) || p.Y > float64(picture.Y+1)
	})
}
