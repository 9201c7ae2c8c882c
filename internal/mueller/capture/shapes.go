package capture

import (
	"errors"
	"fmt"
	"strings"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
)

const shapesAdvice = "save real numbers of shape (H, W, 4, 4), (4, 4, H, W), (H, W, 16) or (16, H, W)"

// PartialAdvice ends the messages about matrices that lack a row or a column.
const PartialAdvice = "the Lu–Chipman maps need all 16 elements, so measure with circular light in both arms"

// partialShape names the incomplete matrices that an array's shape suggests, if any.
func partialShape(a ndarray.Array) string {
	n := len(a.Shape)
	if n < 3 || !format.IsReal(a) {
		return ""
	}
	for _, ends := range []ndarray.Shape{a.Shape[n-2:], a.Shape[n-1:], a.Shape[:2], a.Shape[:1]} {
		if len(ends) == 2 && (ends[0] > 4 || ends[1] > 4) {
			continue
		}
		if name := map[int]string{12: "3×4", 9: "3×3"}[ends.Len()]; name != "" {
			return name
		}
	}
	return ""
}

// wrongShape says why an array is no Mueller image.
func wrongShape(a ndarray.Array, kind format.Kind) error {
	if a.Type.Kind == ndarray.Object {
		return errors.New("it holds pickled objects or records, which are never loaded; " + shapesAdvice)
	}
	advice := shapesAdvice
	if partial := partialShape(a); partial != "" {
		advice = fmt.Sprintf("if these are %s matrices, %s", partial, PartialAdvice)
	} else if kind == format.TIFF && len(a.Shape) == 3 && a.Shape[0]%16 == 0 {
		advice = "if these pages are frames of 16, save them as a hyperstack of 16 channels"
	} else if n := len(a.Shape); n > 2 && a.Shape[n-1] == 3 {
		advice = "its last axis looks like colour, so save one channel alone"
	}
	if format.IsStack(a) && kind != format.TIFF {
		advice += ", or use `quasiview clutter` for ultrasound"
	}
	cause := fmt.Sprintf("it holds %s, which is not a 4×4 matrix for each pixel; %s", format.Describe(a), advice)
	if format.IsStack(a) && format.IsReal(a) && max(a.Shape[0], a.Shape[2]) > 16 && min(a.Shape[0], a.Shape[2]) >= 16 {
		// MATLAB counts pages last.
		return &MissingStates{Cause: cause, Count: a.Shape[map[bool]int{true: 2}[a.Fortran]]}
	}
	return errors.New(cause)
}

// checkColour finds an axis of colours or wavelengths that was taken for
// something else. Frames are last by MATLAB's custom, and colours by everyone else's.
func (s *Image) checkColour(a ndarray.Array, kind format.Kind) error {
	shortest := min(s.Frames, s.Height)
	switch {
	case s.Layout.framesLast() && s.Frames == 3 && !strings.HasPrefix(kind.String(), "MATLAB"):
		s.Warnings = append(s.Warnings, "its last axis is read as three frames; if it is colour, each frame is one channel")
	case !s.Layout.framesLast() && (s.Width <= 4 && shortest > 4 || s.Width <= 12 && shortest >= 8*s.Width):
		return fmt.Errorf("in the shape %v, the axis of %d looks like colour or wavelength; save each channel alone, or give --layout %s if these really are %s",
			a.Shape, s.Width, s.Layout, s.Dimensions())
	}
	return nil
}
