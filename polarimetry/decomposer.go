package polarimetry

import (
	"context"
	"fmt"
	"sync"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/lupchipman"
)

// Result is a frame's decomposition.
type Result struct {
	*lupchipman.Result
	// Extra holds the maps that the flag maps names, by their keys.
	Extra map[string][]float32
	// Warnings say why the frame looks wrong, or why the engine has changed.
	Warnings []string
}

// Decomposer takes frames to their maps. Those that it is given in turn form a
// sequence, for the flag average.
type Decomposer struct {
	recipe  pipeline.Recipe
	opener  pipeline.Opener
	engines pipeline.Decomposer
	notices []string
	buffers *buffers
}

type buffers struct {
	frame  prepare.Frame
	source *extra.Source
	result lupchipman.Result
	extras extra.Cache
}

// spareBuffers spare a short-lived Decomposer the cost of fresh memory, which exceeds that of its work.
var spareBuffers = sync.Pool{New: func() any { return new(buffers) }}

// NewDecomposer checks the flags. Stages that they name are applied to every frame, so give
// those here or to Open, but not to both. The caller must Close the decomposer.
func NewDecomposer(flags Flags) (*Decomposer, error) {
	recipe, err := flags.recipe()
	if err != nil {
		return nil, err
	}
	d := &Decomposer{recipe: recipe, opener: pipeline.Opener{Options: recipe.Options}, buffers: spareBuffers.Get().(*buffers)}
	d.opener.Reduce.States = "" // An image 16 pixels wide must not pass for 16 raw images.
	d.engines.Host.Notify = func(notice string) { d.notices = append(d.notices, notice) }
	return d, nil
}

// Decompose returns the maps of f, which last until the next call or Close. It leaves f as it is.
func (d *Decomposer) Decompose(ctx context.Context, f *lupchipman.Frame) (*Result, error) {
	if len(f.Saturated) != 0 && len(f.Saturated) != f.Pixels() {
		return nil, fmt.Errorf("the frame has %d pixels, but marks %d as saturated or not", f.Pixels(), len(f.Saturated))
	}
	return d.decompose(ctx, f.Data, "44hw", ndarray.Shape{4, 4, f.Height, f.Width}, f.Saturated)
}

// DecomposePixels is Decompose for whole matrices, one pixel after another, as in a C array of (height, width, 4, 4).
func (d *Decomposer) DecomposePixels(ctx context.Context, values []float32, width, height int) (*Result, error) {
	return d.decompose(ctx, values, "hw44", ndarray.Shape{height, width, 4, 4}, nil)
}

func (d *Decomposer) decompose(ctx context.Context, values []float32, layout capture.Layout, shape ndarray.Shape, saturated []bool) (*Result, error) {
	if len(values) == 0 || len(values) != shape.Len() {
		return nil, fmt.Errorf("%d values do not make an image of the shape %v", len(values), shape)
	}
	b := d.buffers
	d.opener.Read.Layout, d.notices = layout, nil
	c, err := d.opener.ReadArray(&b.frame, "the matrices", ndarray.InMemory(ndarray.Float32, shape, ndarray.Bytes(values)), saturated)
	if err == nil {
		_, err = d.engines.Decompose(ctx, &b.result, &b.frame.Frame, d.recipe, nil)
	}
	if err != nil {
		return nil, err
	}
	r := &Result{Result: &b.result, Extra: map[string][]float32{}, Warnings: append(d.notices, c.Warnings...)}
	b.source = d.recipe.Source(b.source, &b.frame)
	b.extras.Forget()
	for _, m := range d.recipe.Maps.Maps() {
		r.Extra[m.String()] = b.extras.Plane(m, b.source, &b.result)
	}
	return r, nil
}

// Close releases the engine and the last result.
func (d *Decomposer) Close() {
	if d.engines.Close(); d.buffers != nil {
		spareBuffers.Put(d.buffers)
		d.buffers = nil
	}
}
