package prepare

import (
	"math"

	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

// Reason is why a pixel is marked in Frame.Saturated. Of two, the earlier holds,
// since it may be the cause of the later.
type Reason uint8

// The reasons.
const (
	Clipped    Reason = iota // by the camera
	NearGlare                // --glare-margin
	Dark                     // --min-intensity
	Unphysical               // --nearest-physical
	Included                 // The pixel is not marked.
)

func (r Reason) String() string {
	return [...]string{Clipped: "saturated", NearGlare: "beside glare", Dark: "too dark", Unphysical: "far from physical", Included: ""}[r]
}

// Reason says whether the camera or a stage excluded a pixel, and which.
func (f *Frame) Reason(p int) Reason {
	switch {
	case len(f.Saturated) == 0 || !f.Saturated[p]:
		return Included
	case len(f.reasons) == 0:
		return Clipped
	}
	return Reason(f.reasons[p])
}

// Why is Reason in a few words, or nothing.
func (f *Frame) Why(p int) string { return f.Reason(p).String() }

// allowExclusions must come before exclude.
func (f *Frame) allowExclusions() {
	if len(f.Saturated) == 0 {
		f.Saturated = memory.Resized(f.Saturated, f.Pixels())
		clear(f.Saturated)
	}
	if len(f.reasons) == 0 {
		f.reasons = memory.Resized(f.reasons, f.Pixels())
		clear(f.reasons)
	}
}

// exclude makes a pixel invalid, and leaves its matrix as it is.
func (f *Frame) exclude(p int, why Reason) {
	f.reasons[p] = uint8(min(why, f.Reason(p)))
	f.Saturated[p] = true
}

// BlankExcluded makes excluded pixels NaN, so that they stay invalid in an array that has no mask.
func BlankExcluded(f *lupchipman.Frame) {
	for p, excluded := range f.Saturated {
		for at := p; excluded && at < len(f.Data); at += f.Pixels() {
			f.Data[at] = float32(math.NaN())
		}
	}
}
