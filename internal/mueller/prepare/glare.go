package prepare

import (
	"fmt"
	"math"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/sys/memory"
)

// glareMargin excludes the pixels about saturated ones, which glare has reached
// without clipping them.
var glareMargin = stage{
	settings: func(o *Options) []setting.Setting {
		return []setting.Setting{{
			Name: "glare-margin", Label: "Glare margin (pixels)", Value: setting.Number(&o.GlareMargin, 0, 1000, "a whole number from 0 to 1000"),
			Usage: "leave out what lies within `PIXELS` of a saturated pixel",
		}}
	},
	applied: func(o Options) []string {
		return when(o.GlareMargin > 0, fmt.Sprintf("glare margin %d px", o.GlareMargin))
	},
	start: func(o Options, _ *format.Size) (Step, error) {
		d := disc{halfWidths: make([]int, o.GlareMargin+2)}
		for dy := range o.GlareMargin + 1 {
			d.halfWidths[dy] = 1 + int(math.Sqrt(float64(o.GlareMargin*o.GlareMargin-dy*dy)))
		}
		return d.exclude, nil
	},
}

// disc widens a mask, in a time that does not depend on its radius.
type disc struct {
	halfWidths []int    // of its rows from the middle outwards, with the centre; the last is 0
	rows       []uint32 // from each pixel to the nearest saturated one in its column
}

func (d *disc) exclude(f *Frame) {
	if !slices.Contains(f.Saturated, true) {
		return
	}
	f.allowExclusions()
	d.measureColumns(f)
	for first := 0; first < f.Pixels(); first += f.Width {
		d.sweep(f, first, 1)
		d.sweep(f, first+f.Width-1, -1)
	}
}

func (d *disc) measureColumns(f *Frame) {
	d.rows = memory.Resized(d.rows, f.Pixels())
	rows, beyond := d.rows, uint32(len(d.halfWidths)-1)
	for p, clipped := range f.Saturated {
		switch {
		case clipped:
			rows[p] = 0
		case p < f.Width:
			rows[p] = beyond
		default:
			rows[p] = min(beyond, rows[p-f.Width]+1)
		}
	}
	for p := len(rows) - f.Width - 1; p >= 0; p-- {
		rows[p] = min(rows[p], rows[p+f.Width]+1)
	}
}

// sweep walks along a row, and excludes what the discs behind it reach.
func (d *disc) sweep(f *Frame, p, step int) {
	reach := 0
	for range f.Width {
		if reach = max(reach-1, d.halfWidths[d.rows[p]]); reach > 0 {
			f.exclude(p, NearGlare)
		}
		p += step
	}
}
