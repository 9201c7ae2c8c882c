// Package ultrasound reads recordings, block by block, and makes synthetic ones.
package ultrasound

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/sys/memory"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/quasisvd"
)

// maxBlockValues bounds a block of a recording, at 4 GB.
const maxBlockValues = 1 << 30

// Recording is an ultrasound stack of shape (depth, width, frames). Its Info
// has the depth as its height. It is not safe for concurrent use.
type Recording struct {
	Info    format.Info
	Complex bool

	files  format.Files
	array  ndarray.Array
	buffer []float32
}

// Open opens a .npy, .npz or .mat file. The caller must Close it.
func Open(path, key string) (*Recording, error) {
	r := new(Recording)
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
	if f.Kind != format.NPY && f.Kind != format.NPZ && f.Kind != format.MAT {
		return errors.New("ultrasound is read from .npy, .npz and .mat files; save it as one of those")
	}
	arrays, err := f.Arrays()
	if err != nil {
		return err
	}
	if r.array, err = chooseStack(arrays, key); err != nil {
		return err
	}
	a := r.array
	r.Complex = a.Type.Kind == ndarray.Complex || a.Imaginary != nil
	r.Info = format.Info{
		Path: path, Format: f.Kind.String() + ", ultrasound", Key: a.Name, Stored: format.Describe(a),
		Height: a.Shape[0], Width: a.Shape[1], Frames: a.Shape[2], Stamp: r.files.Stamp(),
	}
	if err := format.CheckPixels(r.Info.Width, r.Info.Height); err != nil {
		return err
	}
	if r.Info.Frames < 2 {
		return fmt.Errorf("the shape %v has too few frames to filter; the frames must be the last axis", a.Shape)
	}
	if a.Imaginary != nil {
		a = *a.Imaginary // It comes last in the file.
	}
	return cmp.Or(r.array.CheckSize(), a.CheckSize())
}

func chooseStack(arrays []ndarray.Array, key string) (ndarray.Array, error) {
	stacks := slices.DeleteFunc(slices.Clone(arrays), func(a ndarray.Array) bool { return !format.IsStack(a) })
	var names []string
	for _, a := range stacks {
		names = append(names, a.Name)
	}
	if a, found := format.FindArray(stacks, key); found {
		return a, nil
	}
	switch {
	case len(stacks) == 0:
		return ndarray.Array{}, fmt.Errorf("it holds %s, not a stack; save real or complex samples of shape (depth, width, frames)", format.Inventory(arrays))
	case key != "":
		return ndarray.Array{}, fmt.Errorf("it has no stack %q, only %s; correct --key", key, format.Inventory(stacks))
	case len(stacks) > 1:
		return ndarray.Array{}, &format.Ambiguity{Question: "it holds more than one array that could be the stack", Setting: "key", Choices: names}
	}
	return stacks[0], nil
}

// Read fills dst with a block of frames.
func (r *Recording) Read(dst *clutter.Stack, b clutter.Block) error {
	if (ndarray.Shape{r.Info.Height, r.Info.Width, b.Frames, 2}).Len() > maxBlockValues {
		return format.Named(r.Info.Path, fmt.Errorf("%d frames of %d×%d pixels are too many at once; choose a smaller --block", b.Frames, r.Info.Height, r.Info.Width))
	}
	dst.Resize(r.Info.Height, r.Info.Width, b.Frames, r.Complex)
	err := r.readParts(dst, r.array, 0, b)
	if err == nil && r.array.Imaginary != nil {
		err = r.readParts(dst, *r.array.Imaginary, 1, b)
	}
	return format.Named(r.Info.Path, err)
}

// readParts reads an array into each sample's parts from first on.
func (r *Recording) readParts(dst *clutter.Stack, a ndarray.Array, first int, b clutter.Block) error {
	number, parts := a.Type, 1
	if number.Kind == ndarray.Complex {
		number.Kind, number.Size, parts = ndarray.Float, number.Size/2, 2
	}
	read := func(values []float32, sample int) error {
		file, err := a.Open(int64(sample) * int64(a.Type.Size))
		if err != nil {
			return err
		}
		return ndarray.ReadReals(values, file, number)
	}
	switch {
	case a.Fortran:
		r.buffer = memory.Resized(r.buffer, dst.Pixels()*parts)
		for t := range b.Frames {
			if err := read(r.buffer, (b.First+t)*dst.Pixels()); err != nil {
				return err
			}
			for i := range dst.Pixels() {
				copy(dst.Sample(i%dst.Depth*dst.Width+i/dst.Depth, t)[first:], r.buffer[i*parts:][:parts])
			}
		}
	case b.Frames == r.Info.Frames:
		return read(dst.Data, 0)
	default:
		for p := range dst.Pixels() {
			if err := read(dst.Data[p*b.Frames*parts:][:b.Frames*parts], p*r.Info.Frames+b.First); err != nil {
				return err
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

// BlockLength is how many frames a network filters at once or, for nil, the
// other models: all of them, or 500 of a long recording.
func (r *Recording) BlockLength(n *quasisvd.Network) int {
	if n != nil {
		return n.Size
	} else if r.Info.Frames > 1024 {
		return 500
	}
	return r.Info.Frames
}

// Close releases the recording's file.
func (r *Recording) Close() { r.files.Close() }
