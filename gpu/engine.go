//go:build cgo && !nogl && !darwin

package gpu

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/go-gl/gl/v4.3-core/gl"

	"quasiview/internal/linalg/gemm"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
	"quasiview/shaders"
)

// These follow the shaders.
const (
	strideUniform, toleranceUniform, refineUniform, firstUniform = 0, 1, 2, 3

	retarderPlane, xPlane, dPlane, yPlane, factorPlanes = 0, 9, 18, 21, 30 // after the mask

	yes, undecided = 1, 2 // in the mask
)

const (
	// maxDispatch keeps a dispatch short, since drivers reset a GPU that is busy
	// for long, and well below the 65535 work groups that every driver allows.
	maxDispatch = 1 << 18
	// maxBuffer spares the GPU's memory where the driver would allow more.
	maxBuffer = 512 << 20
)

type variant struct {
	model   quasisvd.Model
	factors bool
}

// Engine decomposes one frame at a time on a GL context of its own.
type Engine struct {
	info   Info
	thread *thread

	// These belong to the thread.
	context                          glContext
	programs                         map[variant]uint32
	frame, results, product, weights buffer
	network                          *quasisvd.Network // whose weights are loaded
	matmul                           uint32
}

// Open creates a context. The caller must Close the engine.
func Open(main MainThread) (*Engine, error) { return OpenContext(context.Background(), main) }

// OpenContext is Open for an engine that stops waiting for the driver, in this
// call and in all later ones, once ctx ends.
func OpenContext(ctx context.Context, main MainThread) (*Engine, error) {
	e := &Engine{
		thread: startThread(ctx), programs: map[variant]uint32{},
		frame: buffer{binding: 0, usage: gl.STREAM_DRAW}, results: buffer{binding: 1, usage: gl.STREAM_READ},
		product: buffer{binding: 2, usage: gl.STREAM_READ}, weights: buffer{binding: 3, usage: gl.STATIC_DRAW},
	}
	err := e.createContext(ctx, main)
	if err == nil {
		err = e.do(ctx, func() error {
			if err := errors.Join(e.context.bind(), e.context.loadFunctions()); err != nil {
				return err
			}
			e.info = queryInfo(e.context.name)
			return check()
		})
	}
	if err != nil {
		e.Close()
		return nil, err
	}
	return e, nil
}

// Close releases the context and all that is in it. It leaves them to a driver
// that does not answer.
func (e *Engine) Close() {
	if e.thread == nil {
		return
	}
	released := e.thread.stop(func() {
		if e.context.release != nil {
			e.context.release()
		}
	})
	if e.thread = nil; released && e.context.closeWindow != nil {
		e.context.closeWindow()
	}
}

func (e *Engine) do(ctx context.Context, call func() error) error {
	if e.thread == nil {
		return errors.New("the gl engine is closed")
	}
	return e.thread.do(ctx, call)
}

// Decompose fills dst with the maps of f. That takes one upload and one
// readback, or one of each for every tile of a frame that fits no buffer.
func (e *Engine) Decompose(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, o lupchipman.Options) error {
	if err := dst.Prepare(f, o); err != nil {
		return err
	}
	if o.Method.Model.Info().Comparison {
		return fmt.Errorf("the gl engine has no %v", o.Method.Model)
	}
	if err := e.do(ctx, func() error { return e.use(o) }); err != nil {
		return err
	}
	planes := len(lupchipman.Maps()) + 1
	if o.Factors {
		planes += factorPlanes
	}
	tile := int(min(e.info.MaxBuffer, maxBuffer)) / (4 * max(16, planes) * shaders.GroupSize) * shaders.GroupSize
	for start := 0; start < f.Pixels(); start += tile {
		if err := e.decomposeTile(ctx, dst, f, start, min(tile, f.Pixels()-start), planes); err != nil {
			return err
		}
	}
	dst.ExcludeSaturated(f)
	return nil
}

// use selects the program and loads its settings and weights.
func (e *Engine) use(o lupchipman.Options) error {
	v := variant{o.Method.Model, o.Factors}
	if e.programs[v] == 0 {
		program, err := compile(shaders.Source(v.model, v.factors))
		if err != nil {
			return err
		}
		e.programs[v] = program
	}
	gl.UseProgram(e.programs[v])
	gl.Uniform1f(toleranceUniform, float32(o.PhysicalTolerance()))
	if v.model != quasisvd.Exact && v.model.HasVectors() { // The others optimise the uniform away.
		gl.Uniform1i(refineUniform, int32(o.Method.Refine))
	}
	if n := o.Method.Network; v.model.Learned() && n != e.network {
		var packed []float32
		for _, l := range n.Layers() {
			packed = append(packed, gemm.PackLayer(l.Weight, l.Bias)...)
		}
		e.network = nil
		room, err := writable[float32](&e.weights, len(packed))
		copy(room, packed)
		if err := cmp.Or(err, e.weights.unmap()); err != nil {
			return err
		}
		e.network = n
	}
	return check()
}

func (e *Engine) decomposeTile(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, start, n, planes int) error {
	pixels := f.Pixels()
	stride := (n + shaders.GroupSize - 1) / shaders.GroupSize * shaders.GroupSize
	var in, out []float32
	if err := e.do(ctx, func() (err error) {
		in, err = writable[float32](&e.frame, 16*stride)
		return cmp.Or(err, e.results.reserve(4*planes*stride))
	}); err != nil {
		return err
	}
	for i := range 16 {
		copy(in[i*stride:], f.Data[i*pixels+start:][:n])
	}
	for first := 0; first < stride; first += maxDispatch {
		if err := e.do(ctx, func() (err error) {
			if err := e.frame.unmap(); err != nil {
				return err
			}
			gl.Uniform1ui(strideUniform, uint32(stride))
			gl.Uniform1ui(firstUniform, uint32(first))
			gl.DispatchCompute(uint32(min(maxDispatch, stride-first)/shaders.GroupSize), 1, 1)
			if first+maxDispatch < stride {
				gl.Finish() // A long frame is no stall, and can be interrupted here.
				return check()
			}
			out, err = readable[float32](&e.results, planes*stride)
			return err
		}); err != nil {
			return err
		}
	}

	fetch := func(to []float32, first int) {
		for i := range len(to) / pixels {
			copy(to[i*pixels+start:][:n], out[(first+i)*stride:])
		}
	}
	mask := len(dst.Data) / pixels
	fetch(dst.Data, 0)
	fetch(dst.Retarder, mask+1+retarderPlane)
	fetch(dst.X, mask+1+xPlane)
	fetch(dst.D, mask+1+dPlane)
	fetch(dst.Y, mask+1+yPlane)
	for i, word := range out[mask*stride:][:n] {
		physical := math.Float32bits(word)
		dst.Valid[start+i] = physical == yes || physical == undecided && f.At(start+i).Proper()
	}
	return nil
}
