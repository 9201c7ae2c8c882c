package export

import (
	"fmt"
	"io"
	"os"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/render"
	"quasiview/internal/sys/memory"
)

// variable is an output array: for each frame, whole planes.
type variable struct {
	name  string
	pixel ndarray.Shape // of one pixel's values
	kind  ndarray.DType
}

// labels names each plane, counting rows and columns from one.
func (v variable) labels() (labels []string) {
	for i := range v.pixel.Len() {
		switch len(v.pixel) {
		case 0:
			labels = append(labels, v.name)
		case 1:
			labels = append(labels, fmt.Sprint(v.name, i+1))
		default:
			labels = append(labels, fmt.Sprintf("%s%d%d", v.name, i/v.pixel[1]+1, i%v.pixel[1]+1))
		}
	}
	return labels
}

// contents are the variables of one frame, and their bytes.
type contents struct {
	width, height int
	variables     []variable
	data          [][]byte
}

func (c *contents) addFloats(name string, values []float32, pixel ...int) {
	if len(values) > 0 {
		c.variables, c.data = append(c.variables, variable{name, pixel, ndarray.Float32}), append(c.data, ndarray.Bytes(values))
	}
}

func (c *contents) addMask(name string, mask []bool) {
	c.variables = append(c.variables, variable{name: name, kind: ndarray.DType{Kind: ndarray.Bool, Size: 1}})
	c.data = append(c.data, ndarray.Bytes(mask))
}

func contentsOf(r *render.Decomposition, chosen extra.Set) contents {
	c := contents{width: r.Width, height: r.Height}
	for _, q := range render.Stored(chosen) {
		c.addFloats(q.Info().Key, r.Field(q).Values)
	}
	c.addMask("valid", r.Valid)
	c.addFloats("retarder", r.Retarder, 3, 3)
	c.addFloats("X", r.X, 3, 3)
	c.addFloats("D", r.D, 3)
	c.addFloats("Y", r.Y, 3, 3)
	return c
}

// Stack holds the arrays of one frame or of many. Those of a sequence wait in a
// scratch file, so memory does not grow with their number.
type Stack struct {
	contents // of the last frame
	dir      string
	frames   int
	sequence bool
	spool    *os.File
	buffer   []byte
}

// One returns a stack that refers to a single result, with the chosen maps too.
func One(r *render.Decomposition, chosen extra.Set) *Stack {
	return &Stack{contents: contentsOf(r, chosen), frames: 1}
}

// newStack returns an empty stack for so many frames, whose scratch file, if it
// needs one, lies in dir. The caller must close it.
func newStack(dir string, frames int) (*Stack, error) {
	if frames == 1 {
		return &Stack{}, nil
	}
	spool, err := os.CreateTemp(dir, ".quasiview-*.part")
	if err != nil {
		return nil, fmt.Errorf("cannot make a scratch file in %s: %w", dir, err)
	}
	_ = os.Remove(spool.Name()) // Where open files can be removed, a kill leaves nothing.
	return &Stack{dir: dir, sequence: true, spool: spool}, nil
}

// add appends a frame with the same size and variables as the others. A single
// frame is referred to, not copied.
func (s *Stack) add(c contents) error {
	if s.contents = c; s.sequence {
		for _, data := range c.data {
			if _, err := s.spool.Write(data); err != nil {
				return fmt.Errorf("cannot keep frame %d in %s: %w; free some space or choose another disk", s.frames, s.dir, err)
			}
		}
	}
	s.frames++
	return nil
}

// close removes the scratch file.
func (s *Stack) close() {
	if s.spool != nil {
		_ = s.spool.Close()
		_ = os.Remove(s.spool.Name())
	}
}

// planes returns variable i of a frame. They last until the next call.
func (s *Stack) planes(i, frame int) ([]byte, error) {
	if !s.sequence {
		return s.data[i], nil
	}
	var position int64
	for k, data := range s.data {
		if position += int64(frame) * int64(len(data)); k < i {
			position += int64(len(data))
		}
	}
	s.buffer = memory.Resized(s.buffer, len(s.data[i]))
	_, err := s.spool.ReadAt(s.buffer, position)
	return s.buffer, err
}

// eachFrame returns a function that writes variable i, frame after frame.
func (s *Stack) eachFrame(i int, write func(w io.Writer, planes []byte) error) func(io.Writer) error {
	return func(w io.Writer) error {
		for frame := range s.frames {
			planes, err := s.planes(i, frame)
			if err != nil {
				return err
			}
			if err := write(w, planes); err != nil {
				return err
			}
		}
		return nil
	}
}
