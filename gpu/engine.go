//go:build cgo && !darwin

package gpu

import (
	"context"
	"errors"
	"fmt"

	"github.com/go-gl/gl/v4.3-core/gl"

	"quasiview/internal/linalg/gemm"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
	"quasiview/shaders"
)

// These follow the shaders.
const (
	strideUniform, toleranceUniform, refineUniform = 0, 1, 2

	retarderPlane, xPlane, dPlane, yPlane, factorPlanes = 0, 9, 18, 21, 30

	yes, undecided = 1, 2 // in the mask
)

// maxTile keeps a dispatch short, since drivers reset a GPU that is busy for
// long, and well below the 65535 work groups that every driver allows.
const maxTile = 1 << 19

type variant struct {
	model   quasisvd.Model
	factors bool
}

// Engine decomposes one frame at a time on a GL context of its own.
type Engine struct {
	info   Info
	thread *thread

	programs                      map[variant]uint32
	frame, maps, factors, weights buffer
	network                       *quasisvd.Network // whose weights are loaded
	matmul                        uint32
	mask                          []uint32
}

// Open creates a context. The caller must Close the engine.
func Open(main MainThread) (*Engine, error) {
	c, err := newContext(main)
	if err != nil {
		return nil, err
	}
	t, err := startThread(c)
	if err != nil {
		return nil, err
	}
	e := &Engine{
		thread: t, programs: map[variant]uint32{},
		frame: buffer{binding: 0, usage: gl.STREAM_DRAW}, maps: buffer{binding: 1, usage: gl.STREAM_READ},
		factors: buffer{binding: 2, usage: gl.STREAM_READ}, weights: buffer{binding: 3, usage: gl.STATIC_DRAW},
	}
	err = t.do(func() error {
		e.info = queryInfo(c.name)
		return check()
	})
	if err != nil {
		e.Close()
		return nil, err
	}
	return e, nil
}

// Close releases the context and all that is in it.
func (e *Engine) Close() {
	if e.thread != nil {
		e.thread.stop()
		e.thread = nil
	}
}

func (e *Engine) do(call func() error) error {
	if e.thread == nil {
		return errors.New("the gl engine is closed")
	}
	return e.thread.do(call)
}

// Decompose fills dst with the maps of f, in as many tiles as the driver's
// limits demand.
func (e *Engine) Decompose(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, o lupchipman.Options) error {
	if err := dst.Prepare(f, o); err != nil {
		return err
	}
	if o.Method.Model.Info().Comparison {
		return fmt.Errorf("the gl engine has no %v", o.Method.Model)
	}
	return e.do(func() error {
		if err := e.use(o); err != nil {
			return err
		}
		tile := min(maxTile, int(e.info.MaxBuffer/(4*factorPlanes*shaders.GroupSize))*shaders.GroupSize)
		for start := 0; start < f.Pixels(); start += tile {
			if err := e.decomposeTile(dst, f, start, min(tile, f.Pixels()-start)); err != nil {
				return err
			}
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		dst.ExcludeSaturated(f)
		return nil
	})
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
		e.weights.reserve(len(packed))
		write(&e.weights, 0, packed)
		e.network = n
	}
	return check()
}

func (e *Engine) decomposeTile(dst *lupchipman.Result, f *lupchipman.Frame, start, n int) error {
	pixels := f.Pixels()
	mapCount := len(dst.Data) / pixels
	groups := (n + shaders.GroupSize - 1) / shaders.GroupSize
	stride := groups * shaders.GroupSize
	e.frame.reserve(16 * stride)
	e.maps.reserve((mapCount + 1) * stride)
	if len(dst.Retarder) > 0 {
		e.factors.reserve(factorPlanes * stride)
	}
	if err := check(); err != nil {
		return err
	}
	for i := range 16 {
		write(&e.frame, i*stride, f.Data[i*pixels+start:][:n])
	}
	gl.Uniform1ui(strideUniform, uint32(stride))
	gl.DispatchCompute(uint32(groups), 1, 1)
	gl.MemoryBarrier(gl.BUFFER_UPDATE_BARRIER_BIT | gl.SHADER_STORAGE_BARRIER_BIT)

	fetch := func(planes []float32, from *buffer, first int) {
		for i := range len(planes) / pixels {
			read(planes[i*pixels+start:][:n], from, (first+i)*stride)
		}
	}
	fetch(dst.Data, &e.maps, 0)
	fetch(dst.Retarder, &e.factors, retarderPlane)
	fetch(dst.X, &e.factors, xPlane)
	fetch(dst.D, &e.factors, dPlane)
	fetch(dst.Y, &e.factors, yPlane)
	e.mask = memory.Resized(e.mask, n)
	read(e.mask, &e.maps, mapCount*stride)
	for i, physical := range e.mask {
		dst.Valid[start+i] = physical == yes || physical == undecided && f.At(start+i).Proper()
	}
	return check()
}
