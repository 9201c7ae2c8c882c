package capture

import (
	"fmt"
	"io"

	"quasiview/internal/memory"
	"quasiview/internal/ndarray"
	"quasiview/lupchipman"
)

// MaxPixels is the largest frame, in pixels.
const MaxPixels = 64 << 20

func checkPixels(width, height int) error {
	switch n := (ndarray.Shape{height, width}).Len(); {
	case n == 0:
		return fmt.Errorf("the image is empty (%d×%d pixels); save it again", height, width)
	case n > MaxPixels:
		return fmt.Errorf("%d×%d pixels are more than the limit of %d megapixels a frame; crop or split the image",
			height, width, MaxPixels>>20)
	}
	return nil
}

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
	buffer      []float32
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
	if err := checkPixels(r.width, r.height); err != nil {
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
	return r.scatter(planes, file, r.origin, r.steps, pick)
}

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
	const cachedValues = 1 << 14
	for done := 0; done < s.length; {
		n := min(s.length-done, max(1, cachedValues/item))
		r.buffer = memory.Resized(r.buffer, n*item)
		if err := ndarray.ReadReals(r.buffer, file, r.array.Type); err != nil {
			return err
		}
		for k, offset := range r.inner {
			gather(planes, at+done*s.stride+offset, s.stride, r.buffer[k*r.interleaved+pick:], item)
		}
		done += n
	}
	return nil
}

func gather(dst []float32, at, stride int, src []float32, item int) {
	if stride == 1 && item == 16 { // The usual layout deserves a tighter loop.
		run := dst[at:][:(len(src)+15)/16]
		for i := range run {
			run[i] = src[16*i]
		}
		return
	}
	for i := 0; i < len(src); i += item {
		dst[at] = src[i]
		at += stride
	}
}
