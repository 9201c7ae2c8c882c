package capture

import (
	"fmt"
	"io"
	"slices"
	"sync"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/linalg/gemm"
	"quasiview/internal/sys/memory"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// arrayFrames reads frames from an array whose axes may be in any order. It
// streams the file through a small buffer and scatters the values into planes.
type arrayFrames struct {
	array                ndarray.Array
	width, height, count int

	// interleaved is the number of frames whose values alternate in the file.
	interleaved int
	origin      int    // where the file's first value goes
	steps       []step // slowest first; the last is read in runs
	inner       []int  // the offsets of the values within one item of a run
}

// step is an axis, with the distance in a frame between its neighbours.
type step struct{ length, stride int }

func newArrayFrames(a ndarray.Array, axes []axis) (*arrayFrames, error) {
	r := &arrayFrames{array: a, count: 1, interleaved: 1, inner: []int{0}}
	for i, ax := range axes {
		switch ax.role {
		case frameAxis:
			r.count = ax.length
			if i > 0 {
				r.interleaved = ax.length
			}
		case yAxis, upwardAxis:
			r.height = ax.length
		case xAxis:
			r.width = ax.length
		default:
		}
	}
	if err := format.CheckPixels(r.width, r.height); err != nil {
		return nil, err
	}
	if r.count == 0 {
		return nil, fmt.Errorf("the array %v has no frames; save it again", a.Shape)
	}
	if err := a.CheckSize(); err != nil {
		return nil, err
	}
	r.plan(axes)
	return r, nil
}

func (r *arrayFrames) plan(axes []axis) {
	pixels := r.width * r.height
	strides := map[role]int{yAxis: r.width, upwardAxis: -r.width, xAxis: 1, rowAxis: 4 * pixels, columnAxis: pixels}
	for _, ax := range axes {
		if ax.role == upwardAxis {
			r.origin = pixels - r.width
		}
		s, last := step{ax.length, strides[ax.role]}, len(r.steps)-1
		switch {
		case ax.role == frameAxis:
		case last >= 0 && r.steps[last].stride == s.length*s.stride:
			r.steps[last] = step{r.steps[last].length * s.length, s.stride}
		default:
			r.steps = append(r.steps, s)
		}
	}
	for len(r.steps) > 1 && r.steps[len(r.steps)-1].length <= 16/len(r.inner) {
		s, faster := r.steps[len(r.steps)-1], r.inner
		r.steps, r.inner = r.steps[:len(r.steps)-1], nil
		for i := range s.length {
			for _, offset := range faster {
				r.inner = append(r.inner, i*s.stride+offset)
			}
		}
	}
}

func (r *arrayFrames) read(dst *lupchipman.Frame, index int) error {
	dst.Resize(r.width, r.height)
	return r.readInto(dst.Data, index)
}

// readInto fills the planes of one frame: sixteen, or one if the array has no
// matrix axes.
func (r *arrayFrames) readInto(planes []float32, index int) error {
	offset, pick := int64(index)*(r.array.Bytes()/int64(r.count)), 0
	if r.interleaved > 1 {
		offset, pick = 0, index
	}
	file, err := r.array.Open(offset)
	if err != nil {
		return err
	}
	if mixed, ok := file.(ndarray.Interleaved); ok && r.interleaved > 1 {
		if frame, ok := mixed.Strand(r.interleaved, pick); ok {
			alone := *r
			alone.interleaved = 1
			return alone.scatter(planes, frame, r.origin, r.steps, 0)
		}
	}
	whole, seekable := file.(io.ReaderAt)
	if !seekable {
		return r.scatter(planes, file, r.origin, r.steps, pick)
	}
	// Each core takes stretches of the slowest axis.
	const stretchBytes = 1 << 20
	slowest, itemBytes := r.steps[0], len(r.inner)*r.interleaved*r.array.Type.Size
	for _, s := range r.steps[1:] {
		itemBytes *= s.length
	}
	stretch := max(1, stretchBytes/itemBytes)
	return parallel.Try((slowest.length+stretch-1)/stretch, func(i int) error {
		first, steps := i*stretch, slices.Clone(r.steps)
		steps[0].length = min(stretch, slowest.length-first)
		part := io.NewSectionReader(whole, int64(first)*int64(itemBytes), int64(steps[0].length)*int64(itemBytes))
		return r.scatter(planes, part, r.origin+first*slowest.stride, steps, pick)
	})
}

// cachedValues are read at a time: few enough to stay in L2, and enough to make
// a system call cheap.
const cachedValues = 1 << 15

var buffers = sync.Pool{New: func() any { return new([]float32) }}

func (r *arrayFrames) scatter(planes []float32, file io.Reader, at int, steps []step, pick int) error {
	s := steps[0]
	if len(steps) > 1 {
		for i := range s.length {
			if err := r.scatter(planes, file, at+i*s.stride, steps[1:], pick); err != nil {
				return err
			}
		}
		return nil
	}
	item := len(r.inner) * r.interleaved
	if item == 1 && s.stride == 1 {
		return ndarray.ReadReals(planes[at:][:s.length], file, r.array.Type)
	}
	buffer := buffers.Get().(*[]float32)
	defer buffers.Put(buffer)
	for done := 0; done < s.length; {
		n := min(s.length-done, max(1, cachedValues/item))
		*buffer = memory.Resized(*buffer, n*item)
		if err := ndarray.ReadReals(*buffer, file, r.array.Type); err != nil {
			return err
		}
		if first := at + done*s.stride; s.stride == 1 && item == 16 && r.interleaved == 1 {
			gemm.Unzip(planes[first:], r.inner, *buffer)
		} else {
			for k, offset := range r.inner {
				gather(planes, first+offset, s.stride, (*buffer)[k*r.interleaved+pick:], item)
			}
		}
		done += n
	}
	return nil
}

func gather(dst []float32, at, stride int, src []float32, item int) {
	for i := 0; i < len(src); i += item {
		dst[at] = src[i]
		at += stride
	}
}
