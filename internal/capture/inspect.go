package capture

import (
	"context"
	"fmt"
	"path/filepath"

	"quasiview/internal/cpu"
	"quasiview/internal/isa"
	"quasiview/lupchipman"
)

// look is what a sample of a frame's pixels looks like, as shares of those
// that are lit.
type look struct {
	physical float64
	positive float64 // not physical, and with no value clearly negative
	raw      float64 // positive, and far too large for a matrix
	mirrored float64 // with a linear retardance near 180°
	lit      int
}

// lenient keeps a noisy instrument from being taken for a misread one.
const lenient = 0.02

func inspect(f *lupchipman.Frame) look {
	const most = 1024
	var l look
	matrices := make([]lupchipman.Matrix, 0, most)
	for i, n := 0, min(most, f.Pixels()); i < n; i++ {
		// The offset within each stretch keeps the sample from being one column.
		stretch := f.Pixels() / n
		if m := f.At(i*f.Pixels()/n + i*7919%stretch); m != (lupchipman.Matrix{}) && m == m.Scale(1) { // NaN equals nothing.
			matrices = append(matrices, m)
		}
	}
	if l.lit = len(matrices); l.lit == 0 {
		return l
	}
	sample, share := lupchipman.NewFrame(l.lit, 1), 1/float64(l.lit)
	for p, m := range matrices {
		sample.Set(p, m)
	}
	var r lupchipman.Result
	set, _ := isa.Choose()
	_ = cpu.New(set).Decompose(context.Background(), &r, sample, lupchipman.Options{Tolerance: lenient}) // The request is sound.
	for p, m := range matrices {
		if positive, large := likeIntensities(m); r.Valid[p] {
			l.physical += share
		} else if positive {
			if l.positive += share; large {
				l.raw += share
			}
		}
		if r.Plane(lupchipman.LinearRetardance)[p] > 135 {
			l.mirrored += share
		}
	}
	return l
}

// likeIntensities reports whether no value is clearly negative, and whether
// they are too large for a Mueller matrix. Its squares add up to at most
// 4·M11², which a noisy polariser just exceeds.
func likeIntensities(m lupchipman.Matrix) (positive, large bool) {
	least, greatest, squares := 0.0, 0.0, 0.0
	for _, row := range m {
		for _, v := range row {
			least, greatest, squares = min(least, v), max(greatest, v), squares+v*v
		}
	}
	return least >= -0.02*greatest, squares > 4.6*m[0][0]*m[0][0]
}

func (l look) warnings(info Info) []string {
	switch {
	case l.lit == 0:
		return []string{"the first frame is blank"}
	case l.physical < 0.5 && companionName.MatchString(filepath.Base(info.Path)):
		return []string{"by its name and values this is a calibration or a dark frame; open the intensities that it belongs to"}
	case l.physical < 0.5 && info.IsRaw():
		return []string{fmt.Sprintf("only %.0f%% of the pixels are physical, even leniently; check the calibration, the dark frame and --transpose", 100*l.physical)}
	case l.physical < 0.5:
		return []string{fmt.Sprintf("only %.0f%% of the pixels are physical, even leniently; check --key and --layout, or average noise away with --bin", 100*l.physical)}
	case l.mirrored > 0.75 && info.Mirror:
		return []string{"the retardance is near 180° nearly everywhere; this capture may not need --mirror"}
	case l.mirrored > 0.75:
		return []string{"the retardance is near 180° nearly everywhere, as in a reflection set-up; --mirror undoes that"}
	default:
		return nil
	}
}
