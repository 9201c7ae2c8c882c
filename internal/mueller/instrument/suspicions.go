package instrument

import (
	"fmt"
	"path/filepath"
	"strconv"

	"quasiview/internal/mueller/calibrate"
	"quasiview/lupchipman"
)

// suspect adds the causes that the fit cannot see for itself.
func (out *Outcome) suspect(r Request, refs calibrate.References) {
	first, second := r.Polarizers[0], r.Polarizers[1]
	if first.Angle != second.Angle && namedAt(first.Path, second.Angle) && namedAt(second.Path, first.Angle) {
		out.Object(calibrate.Doubtful, fmt.Sprintf("by their names %s and %s are swapped, which fits as well but turns the diattenuation axis by 90°; check their angles", first.Path, second.Path))
	}
	for i, level := range out.heaps {
		// A heap in references that fit well may be a state that is the same everywhere.
		if level != 0 && out.Verdict != calibrate.Good {
			out.Object(calibrate.Doubtful, fmt.Sprintf("%s seems saturated, since its values pile up at %g; give --saturation %[2]g, or measure with less light", refs[i].Name, level))
		}
	}
}

// namedAt reports whether a file's name is that of a polariser at the angle.
func namedAt(path string, angle float64) bool {
	match := referenceName.FindStringSubmatch(filepath.Base(path))
	if match == nil {
		return false
	}
	named, err := strconv.ParseFloat(match[4], 64)
	return err == nil && named == angle
}

// heap is a frame's greatest value if far more have it than have the next one,
// as where a camera clips at a level of its own. Otherwise it is zero.
func heap(f *lupchipman.Frame) float32 {
	var (
		top, next     float32
		atTop, atNext int
	)
	for _, v := range f.Data {
		switch {
		case v < next:
		case v > top:
			top, atTop, next, atNext = v, 1, top, atTop
		case v == top:
			atTop++
		case v > next:
			next, atNext = v, 1
		case v == next:
			atNext++
		}
	}
	if atTop <= max(16*atNext, f.Pixels()/50) {
		return 0
	}
	return top
}
