// Package ultrasound reads recordings, block by block, and makes synthetic ones.
package ultrasound

import (
	"context"
	"errors"
	"fmt"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/sys/memory"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/quasisvd"
)

// maxBlockValues bounds a block of a recording, at 4 GB.
const maxBlockValues = 1 << 30

// TimeAxis says which axis of a stack counts its frames.
type TimeAxis uint8

// The time axes.
const (
	TimeLast  TimeAxis = iota // (depth, width, frames)
	TimeFirst                 // (frames, depth, width)
)

func (t TimeAxis) String() string { return [...]string{"last", "first"}[t] }

// Setting is the option that chooses it.
func (t *TimeAxis) Setting() setting.Setting {
	s := setting.Choice(t, "time-axis", "for ultrasound, the axis that counts the frames", []TimeAxis{TimeLast, TimeFirst})
	s.Label = "Time axis"
	return s
}

// Recording is an ultrasound stack. Its Info has the depth as its height. It is
// not safe for concurrent use.
type Recording struct {
	Info    format.Info
	Complex bool
	// Warnings say why it may be misread.
	Warnings []string

	files  format.Files
	array  ndarray.Array
	time   TimeAxis
	buffer []float32
}

// Open opens a .npy file, or one of named arrays. The caller must Close it.
func Open(path, key string, time TimeAxis) (*Recording, error) {
	r := &Recording{time: time}
	if err := r.open(path, key); err != nil {
		r.Close()
		return nil, format.Named(path, err)
	}
	return r, nil
}

func (r *Recording) open(path, key string) error {
	f, err := r.files.Open(path)
	if err != nil {
		return err
	}
	if f.Kind != format.NPY && !f.Kind.Named() {
		return errors.New("ultrasound is read from .npy, .npz, .mat and .h5 files; save it as one of those")
	}
	arrays, err := f.Arrays()
	if err != nil {
		return err
	}
	if r.array, err = Choose(arrays, key); err != nil {
		return err
	}
	a, depth, time := r.array, 0, 2
	stored, _ := format.FindArray(arrays, a.Name) // with its singleton axes
	r.Complex = isComplex(a)
	r.Info = format.Info{Path: path, Format: f.Kind.String() + ", ultrasound", Key: a.Name, Stored: format.Describe(stored), Stamp: r.files.Stamp()}
	if a.Imaginary != nil && stored.Imaginary == nil {
		r.Info.Stored += ", with " + a.Imaginary.Name + " as the imaginary part"
	}
	if r.time == TimeFirst {
		depth, time, r.Info.Stored = 1, 0, r.Info.Stored+", time first"
	}
	r.Info.Height, r.Info.Width, r.Info.Frames = a.Shape[depth], a.Shape[depth+1], a.Shape[time]
	if err := format.CheckPixels(r.Info.Width, r.Info.Height); err != nil {
		return err
	}
	if r.Info.Frames < 2 {
		return fmt.Errorf("the shape %v has too few frames on its %v axis to filter; check --time-axis", stored.Shape, r.time)
	}
	sample, err := Look(a)
	if err != nil {
		return err
	} else if sample.IsMatrices() {
		return errors.New("its values are physical as Mueller matrices, so it is not ultrasound; use `quasiview decompose`")
	}
	r.Warnings = sample.warnings(time)
	return nil
}

func isComplex(a ndarray.Array) bool { return !format.IsReal(a) }

// partsOf returns an array and, if that is stored apart, its imaginary part.
func partsOf(a ndarray.Array) []ndarray.Array {
	if a.Imaginary != nil {
		return []ndarray.Array{a, *a.Imaginary}
	}
	return []ndarray.Array{a}
}

func valuesPerElement(a ndarray.Array) int {
	if a.Type.Kind == ndarray.Complex {
		return 2
	}
	return 1
}

// readElements fills dst with the elements from first on, in the file's order.
func readElements(dst []float32, a ndarray.Array, first int) error {
	file, err := a.Open(int64(first) * int64(a.Type.Size))
	if err != nil {
		return err
	}
	number := a.Type
	if number.Kind == ndarray.Complex {
		number.Kind, number.Size = ndarray.Float, number.Size/2
	}
	return ndarray.ReadReals(dst, file, number)
}

// Afford refuses to hold that many stacks of a block's length at once, with the
// work of filtering, if they do not fit into memory.
func (r *Recording) Afford(frames, stacks int) error {
	const (
		pictures = 128   // bytes for each pixel
		squares  = 8 * 8 // and for each element of the Gram matrix
		scratch  = 48 << 20
	)
	columns := int64(frames)
	if r.Complex {
		columns *= 2
	}
	need := int64(r.Info.Width*r.Info.Height)*(4*columns*int64(stacks)+pictures) + squares*columns*columns + scratch
	return format.Named(r.Info.Path, memory.RequireOr(need, "filter fewer frames at once, with `clutter --block`"))
}

// Read fills dst with a block of frames.
func (r *Recording) Read(dst *clutter.Stack, b clutter.Block) error {
	if (ndarray.Shape{r.Info.Height, r.Info.Width, b.Frames, 2}).Len() > maxBlockValues {
		return format.Named(r.Info.Path, fmt.Errorf("%d frames of %d×%d pixels are too many at once; choose a smaller --block", b.Frames, r.Info.Height, r.Info.Width))
	}
	dst.Resize(r.Info.Height, r.Info.Width, b.Frames, r.Complex)
	for first, a := range partsOf(r.array) {
		if err := r.readParts(dst, a, first, b); err != nil {
			return format.Named(r.Info.Path, err)
		}
	}
	return nil
}

// readParts reads an array into each sample's parts from first on.
func (r *Recording) readParts(dst *clutter.Stack, a ndarray.Array, first int, b clutter.Block) error {
	parts, pixels := valuesPerElement(a), dst.Pixels()
	put := func(stored, frame int, values []float32) {
		if a.Fortran {
			stored = stored%dst.Depth*dst.Width + stored/dst.Depth
		}
		copy(dst.Sample(stored, frame)[first:], values[:parts])
	}
	switch {
	case a.Fortran == (r.time == TimeLast): // A frame's pixels are adjacent.
		r.buffer = memory.Resized(r.buffer, pixels*parts)
		for t := range b.Frames {
			if err := readElements(r.buffer, a, (b.First+t)*pixels); err != nil {
				return err
			}
			for p := range pixels {
				put(p, t, r.buffer[p*parts:])
			}
		}
	case !a.Fortran && parts == dst.Parts() && b.Frames == r.Info.Frames:
		return readElements(dst.Data, a, 0)
	default:
		r.buffer = memory.Resized(r.buffer, b.Frames*parts)
		for p := range pixels {
			if err := readElements(r.buffer, a, p*r.Info.Frames+b.First); err != nil {
				return err
			}
			for t := range b.Frames {
				put(p, t, r.buffer[t*parts:])
			}
		}
	}
	return nil
}

// Explain makes a filter's error about a block name the file and the frame.
func (r *Recording) Explain(err error, b clutter.Block) error {
	if sample, is := errors.AsType[*clutter.NotFinite](err); is {
		sample.Frame += b.First
	}
	if errors.Is(err, context.Canceled) {
		return err
	}
	return format.Named(r.Info.Path, err)
}

// BlockLength is how many frames a network of fixed size filters at once or, for the
// other models: all of them, or 500 of a long recording.
func (r *Recording) BlockLength(n *quasisvd.Network) int {
	if n != nil && n.Model.FixedSize() {
		return n.Size
	} else if r.Info.Frames > 1024 {
		return 500
	}
	return r.Info.Frames
}

// Close releases the recording's file.
func (r *Recording) Close() { r.files.Close() }
