package export

import (
	"cmp"
	"io"

	"quasiview/internal/engine"
	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/linalg/gemm"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/sys/atomicfile"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/quasisvd"
)

// ClutterMeta says how a filtered stack was made.
type ClutterMeta struct {
	Origin
	Block   int   `json:"block"`           // frames that are filtered together
	Cutoffs []int `json:"cutoffs"`         // one for each block
	Frame   int   `json:"frame,omitempty"` // the first, if only a part was filtered
}

// NewClutterMeta describes a filter, but not yet its cutoffs.
func NewClutterMeta(read format.Info, method quasisvd.Method, where engine.Where, block int) *ClutterMeta {
	return &ClutterMeta{Origin: newOrigin("quasiview-clutter", pipeline.Unprepared(read), method, where), Block: block}
}

// FilteredBlock is a block's result, which lasts until the next is asked for.
type FilteredBlock struct {
	*clutter.Result
	Values []float64
	Cutoff int
}

// StackEntry is a stack as an array of shape (depth, width, frames).
func StackEntry(name string, s *clutter.Stack) npy.Entry {
	e := npy.Floats(name, ndarray.Shape{s.Depth, s.Width, s.Frames}, s.Data)
	if s.Complex {
		e.Type = ndarray.DType{Kind: ndarray.Complex, Size: 8}
	}
	return e
}

// WriteClutter stores the blocks that filter makes, one at a time, and returns
// the power Doppler picture. It fills in meta's cutoffs.
func WriteClutter(path string, meta *ClutterMeta, blocks []clutter.Block, filter func(clutter.Block) (FilteredBlock, error)) ([]float32, error) {
	current, err := filter(blocks[0])
	if err != nil {
		return nil, err
	}
	last := blocks[len(blocks)-1]
	frames := last.First + last.Frames - blocks[0].First
	power, values := make([]float32, current.Pixels()), make([]float32, len(blocks)*last.Frames)
	filtered := StackEntry("filtered", &current.Stack)
	whole := filtered.Fill
	// In Fortran order the frames are the slowest axis, so blocks can follow one another.
	filtered.Shape[2], filtered.Fortran = frames, len(blocks) > 1
	filtered.Fill = func(w io.Writer) error {
		for i, b := range blocks {
			if i > 0 {
				if current, err = filter(b); err != nil {
					return err
				}
			}
			meta.Cutoffs = append(meta.Cutoffs, current.Cutoff)
			gemm.Narrow(values[i*b.Frames:][:b.Frames], current.Values)
			if len(blocks) == 1 {
				copy(power, current.Power)
				return whole(w)
			}
			if err := writeFrames(w, current.Result, b.Overlap, power, 1/float32(frames)); err != nil {
				return err
			}
		}
		return nil
	}
	valuesShape := ndarray.Shape{len(blocks), last.Frames}
	if len(blocks) == 1 {
		valuesShape = valuesShape[1:]
	}
	writeErr := atomicfile.Write(path, func(w io.Writer) error {
		return npy.WriteLazily(w, func(yield func(npy.Entry) bool) {
			_ = yield(filtered) && yield(npy.Floats("power_doppler", ndarray.Shape{current.Depth, current.Width}, power)) &&
				yield(npy.Floats("singular_values", valuesShape, values)) && yield(npy.String("meta", jsonText(meta)))
		})
	})
	return power, cmp.Or(err, writeErr) // A filter's error is not one of writing.
}

// writeFrames writes frames in Fortran order, and adds weight times their power.
func writeFrames(w io.Writer, r *clutter.Result, first int, power []float32, weight float32) error {
	frame := make([]float32, 0, r.Pixels()*r.Parts())
	for t := first; t < r.Frames; t++ {
		frame = frame[:0]
		for i := range r.Pixels() {
			p := i%r.Depth*r.Width + i/r.Depth
			for _, v := range r.Sample(p, t) {
				frame, power[p] = append(frame, v), power[p]+weight*v*v
			}
		}
		if _, err := w.Write(ndarray.Bytes(frame)); err != nil {
			return err
		}
	}
	return nil
}
