package export

import (
	"cmp"
	"context"
	"io"
	"path/filepath"
	"strings"

	"quasiview/internal/format/npy"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/sys/atomicfile"
	"quasiview/lupchipman"
)

// MatricesMeta says where a file of Mueller matrices came from.
type MatricesMeta struct {
	Header
	Frame          *int `json:"frame,omitempty"`  // if one frame of a sequence
	ExcludedPixels int  `json:"saturated_pixels"` // by the camera or by a stage
}

func isNPY(path string) bool { return strings.EqualFold(filepath.Ext(path), ".npy") }

// KeepsMask reports whether a file of matrices has room for the array
// `saturated`. In the others, excluded pixels are NaN, and so stay invalid.
func KeepsMask(path string) bool { return !isNPY(path) && FormatOf(path) != TIFF }

// WriteMatrices stores a frame of a capture, or AllFrames, as the engines see
// it, in the format of path's extension. It tells progress of the pixels done.
func WriteMatrices(ctx context.Context, c *pipeline.Capture, frame int, path string, progress func(pixels int)) (MatricesMeta, error) {
	meta := MatricesMeta{Header: newHeader("quasiview-matrices", c.Info)}
	first, count := Frames(c, frame)
	if frame != AllFrames {
		meta.Frame = &first
	}
	stack, err := newStack(filepath.Dir(path), count)
	if err != nil {
		return meta, err
	}
	defer stack.close()
	var f prepare.Frame
	for index := first; index < first+count; index++ {
		if err := cmp.Or(ctx.Err(), c.Read(&f, index)); err != nil {
			return meta, err
		}
		for _, excluded := range f.Saturated {
			if excluded {
				meta.ExcludedPixels++
			}
		}
		if err := stack.add(matricesOf(&f.Frame, path)); err != nil {
			return meta, err
		}
		progress(f.Pixels())
	}
	if isNPY(path) {
		return meta, atomicfile.Write(path, func(w io.Writer) error { return npy.Write(w, stack.entry(0)) })
	}
	if meta.ExcludedPixels == 0 {
		stack.variables = stack.variables[:1]
	}
	return meta, stack.write(path, FormatOf(path), notes{jsonText(meta), c.Info})
}

// matricesOf lays a frame out for the file at path, and may blank its excluded pixels.
func matricesOf(f *lupchipman.Frame, path string) contents {
	c := contents{width: f.Width, height: f.Height}
	if KeepsMask(path) {
		mask := make([]bool, f.Pixels())
		copy(mask, f.Saturated)
		c.addFloats("mueller", f.Data, 4, 4)
		c.addMask("saturated", mask)
		return c
	}
	prepare.BlankExcluded(f)
	c.addFloats("M", f.Data, 4, 4) // which labels a TIFF's slices M11 to M44
	return c
}
