package capture

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// Stack is a polarimeter's raw images, of any number of states.
type Stack struct {
	// Image describes one frame, and cannot be read.
	Image
	Names []string // of the images, for people
	// ReadImages fills planes with as many images as fit, from number first on.
	// The images of later frames follow those of the first.
	ReadImages func(planes []float32, first int) error
}

// MissingStates is the error for raw images whose states are unknown.
type MissingStates struct {
	Cause string
	Count int
	Files []string // in their order, unless they are stacked
}

func (m *MissingStates) Error() string {
	return m.Cause + "; raw images need a states.csv beside them, or --states FILE, with a row for each, which `quasiview states` writes for rotating retarders"
}

// LooseStack describes images that have a file each, and adds those to files.
func LooseStack(files *format.Files, dir string, names []string) (*Stack, error) {
	var paths []string
	for _, name := range names {
		if paths = append(paths, name); !filepath.IsAbs(name) {
			paths[len(paths)-1] = filepath.Join(dir, name)
		}
	}
	if _, err := files.Include(paths...); err != nil {
		return nil, err
	}
	s := &Stack{Names: names}
	if err := withPlane(paths[0], func(kind format.Kind, plane *arrayFrames) error {
		s.Info = format.Info{Format: fmt.Sprintf("%v, %d images", kind, len(names)), Stored: format.Describe(plane.array), Width: plane.width, Height: plane.height, Frames: 1, Stated: plane.array.Scale}
		s.kind = cmp.Or(plane.array.Class, plane.array.Type)
		return nil
	}); err != nil {
		return nil, err
	}
	s.ReadImages = func(planes []float32, first int) error {
		pixels := s.Width * s.Height
		return parallel.Try(len(planes)/pixels, func(i int) error {
			return withPlane(paths[first+i], func(_ format.Kind, plane *arrayFrames) error {
				if a := plane.array; plane.width != s.Width || plane.height != s.Height || cmp.Or(a.Class, a.Type).Size != s.kind.Size {
					return fmt.Errorf("it holds %s, but %s holds %s; all images must be of one size and type", format.Describe(a), names[0], s.Stored)
				}
				return plane.readInto(planes[i*pixels:][:pixels], 0)
			})
		})
	}
	return s, nil
}

// withPlane opens a file of one image for as long as use runs.
func withPlane(path string, use func(format.Kind, *arrayFrames) error) error {
	var (
		opened format.Files
		plane  *arrayFrames
	)
	defer opened.Close()
	a, kind, err := largestArray(&opened, path, "")
	if err == nil {
		a.Shape = slices.DeleteFunc(slices.Clone(a.Shape), func(length int) bool { return length == 1 && len(a.Shape) > 2 })
		plane, err = planeOf(a)
	}
	if err == nil {
		err = use(kind, plane)
	}
	return format.Named(path, err)
}

// largestArray is the one that key names, or else the one that dwarfs a file's notes.
func largestArray(files *format.Files, path, key string) (a ndarray.Array, _ format.Kind, _ error) {
	f, err := files.Open(path)
	var arrays []ndarray.Array
	if err == nil && f.Kind == format.Text {
		arrays, _, err = format.ParseTexts(f)
	} else if err == nil {
		arrays, err = f.Arrays()
	}
	if a, found := format.FindArray(arrays, key); found || err != nil {
		return a, f.Kind, err
	}
	arrays = slices.DeleteFunc(arrays, func(a ndarray.Array) bool { return !format.IsReal(a) })
	slices.SortStableFunc(arrays, func(a, b ndarray.Array) int { return cmp.Compare(b.Shape.Len(), a.Shape.Len()) })
	if len(arrays) == 0 {
		return a, f.Kind, errors.New("it holds no real numbers; save the camera's counts")
	} else if len(arrays) > 1 && arrays[0].Shape.Len() == arrays[1].Shape.Len() {
		return a, f.Kind, fmt.Errorf("it holds %s; save one of them in it, or give --key", format.Inventory(arrays))
	}
	return arrays[0], f.Kind, nil
}

// OpenStack describes a file of count images. It is nil if that holds no stack.
func OpenStack(files *format.Files, path, key string, count int) (*Stack, error) {
	a, kind, err := largestArray(files, path, key)
	if err != nil {
		return nil, nil // Opening it as matrices says what is wrong.
	}
	return StackOf(a, kind, count)
}

// StackOf is OpenStack for an array: (N, H, W), (H, W, N), or (T, N, H, W) in C order.
func StackOf(a ndarray.Array, kind format.Kind, count int) (*Stack, error) {
	s := &Stack{Image: Image{kind: cmp.Or(a.Class, a.Type), Info: format.Info{Format: kind.String(), Key: a.Name, Stored: format.Describe(a), Frames: 1, Stated: a.Scale}}}
	if len(a.Shape) == 4 && a.Shape[1] == count && !a.Fortran && (count == 16 || len(layoutsOf(a)) == 0) {
		s.Frames, a.Shape = a.Shape[0], ndarray.Shape{a.Shape[0] * count, a.Shape[2], a.Shape[3]}
	}
	if len(a.Shape) != 3 || !format.IsReal(a) {
		return nil, nil
	}
	axes := []axis{{frameAxis, a.Shape[0]}, {yAxis, a.Shape[1]}, {xAxis, a.Shape[2]}}
	switch first, last := a.Shape[0] == count*s.Frames, a.Shape[2] == count && s.Frames == 1 && kind != format.TIFF; {
	case first && last:
		return nil, fmt.Errorf("in the shape %v, either end could count the %d images; crop a column, or save them as separate files", a.Shape, count)
	case last || !first && kind == format.TIFF && a.Shape[2] == count:
		axes = []axis{{yAxis, a.Shape[0]}, {xAxis, a.Shape[1]}, {frameAxis, count}}
	case !first:
		return nil, fmt.Errorf("it holds %s, but the table has %d rows; give it a row for each image", s.Stored, count)
	}
	if a.Fortran {
		slices.Reverse(axes)
	}
	images, err := newArrayFrames(a, axes)
	if err != nil {
		return nil, err
	}
	s.Width, s.Height, s.ReadImages = images.width, images.height, images.readSeveral
	for k := range count {
		s.Names = append(s.Names, fmt.Sprint("image ", k+1))
	}
	return s, nil
}

// readSeveral reads frames of one plane each. Where their values alternate, one
// pass through the file serves them all.
func (r *arrayFrames) readSeveral(planes []float32, first int) error {
	pixels := r.width * r.height
	if r.interleaved == 1 {
		for i := range len(planes) / pixels {
			if err := r.readInto(planes[i*pixels:][:pixels], first+i); err != nil {
				return err
			}
		}
		return nil
	}
	file, err := r.array.Open(0)
	const run = 256
	buffer := make([]float32, run*r.count)
	for start := 0; start < pixels && err == nil; start += run {
		n := min(run, pixels-start)
		err = ndarray.ReadReals(buffer[:n*r.count], file, r.array.Type)
		for i := range n {
			p := start + i
			if r.array.Fortran {
				p = p%r.height*r.width + p/r.height
			}
			for k, v := range buffer[i*r.count+first:][:len(planes)/pixels] {
				planes[k*pixels+p] = v
			}
		}
	}
	return err
}

// AsStack shows a capture's 16 values as its raw images.
func (s *Image) AsStack() *Stack {
	stack := &Stack{Image: *s}
	for k := range 16 {
		stack.Names = append(stack.Names, fmt.Sprint("image ", k+1))
	}
	var frame lupchipman.Frame
	stack.ReadImages = func(planes []float32, first int) error {
		err := s.Read(&frame, first/16)
		if err == nil {
			copy(planes, frame.Data[first%16*frame.Pixels():])
		}
		return err
	}
	return stack
}

// ReadDark reads one image of the stack's size, or the mean of several.
func (s *Stack) ReadDark(path string) ([]float32, error) {
	var opened format.Files
	defer opened.Close()
	a, _, err := largestArray(&opened, path, "")
	pixels := s.Width * s.Height
	switch {
	case err != nil:
		return nil, format.Named(path, err)
	case a.Shape.Len() == 1:
		values, err := ndarray.Values[float32](a)
		return slices.Repeat(values, pixels), format.Named(path, err)
	case len(a.Shape) == 2:
		a.Shape = ndarray.Shape{1, a.Shape[0], a.Shape[1]}
	}
	dark, err := StackOf(a, format.NPY, max(1, a.Shape.Len()/pixels))
	if dark == nil || dark.Size() != s.Size() {
		return nil, format.Named(path, fmt.Errorf("it holds %s, but the images are %v; use a dark frame of the same camera", format.Describe(a), s.Size()))
	}
	mean, one := make([]float32, pixels), make([]float32, pixels)
	for k := 0; k < len(dark.Names) && err == nil; k++ {
		err = dark.ReadImages(one, k)
		for p, v := range one {
			mean[p] += v / float32(len(dark.Names))
		}
	}
	return mean, format.Named(path, err)
}
