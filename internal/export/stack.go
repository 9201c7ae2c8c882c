package export

import (
	"fmt"
	"io"
	"os"

	"quasiview/internal/format/ndarray"
	"quasiview/lupchipman"
)

// variable is an output array: for each frame, whole planes.
type variable struct {
	name     string
	pixel    ndarray.Shape // of one pixel's values
	kind     ndarray.DType
	position int // of its first byte within a frame
}

// Stack holds the results of one frame or of many. From the second frame on
// they wait in a scratch file, so memory does not grow with their number.
type Stack struct {
	dir                   string
	width, height, frames int
	sequence              bool
	variables             []variable
	frameBytes            int
	only                  [][]byte // the single frame's variables
	spool                 *os.File
	buffer                []byte
}

// One returns a stack that refers to a single result.
func One(r *lupchipman.Result) *Stack {
	s := &Stack{frames: 1}
	s.only = s.describe(r)
	return s
}

// NewSequence returns an empty stack whose scratch file lies in dir. The caller
// must Close it.
func NewSequence(dir string) (*Stack, error) {
	spool, err := os.CreateTemp(dir, ".quasiview-*.part")
	if err != nil {
		return nil, fmt.Errorf("cannot make a scratch file in %s: %w", dir, err)
	}
	_ = os.Remove(spool.Name()) // Where open files can be removed, a kill leaves nothing.
	return &Stack{dir: dir, sequence: true, spool: spool}, nil
}

// describe sets the stack's variables from r, and returns their bytes.
func (s *Stack) describe(r *lupchipman.Result) [][]byte {
	s.width, s.height, s.variables, s.frameBytes = r.Width, r.Height, nil, 0
	var contents [][]byte
	add := func(name string, kind ndarray.DType, data []byte, pixel ...int) {
		if len(data) > 0 {
			s.variables, contents = append(s.variables, variable{name, pixel, kind, s.frameBytes}), append(contents, data)
			s.frameBytes += len(data)
		}
	}
	for _, m := range lupchipman.Maps() {
		add(m.String(), ndarray.Float32, ndarray.Bytes(r.Plane(m)))
	}
	add("valid", ndarray.DType{Kind: ndarray.Bool, Size: 1}, ndarray.Bytes(r.Valid))
	add("retarder", ndarray.Float32, ndarray.Bytes(r.Retarder), 3, 3)
	add("X", ndarray.Float32, ndarray.Bytes(r.X), 3, 3)
	add("D", ndarray.Float32, ndarray.Bytes(r.D), 3)
	add("Y", ndarray.Float32, ndarray.Bytes(r.Y), 3, 3)
	return contents
}

// Append adds a frame, of the same size and model as the others, to a sequence.
func (s *Stack) Append(r *lupchipman.Result) error {
	for _, data := range s.describe(r) {
		if _, err := s.spool.Write(data); err != nil {
			return fmt.Errorf("cannot keep frame %d in %s: %w; free some space or choose another disk", s.frames, s.dir, err)
		}
	}
	s.frames++
	return nil
}

// Close removes the scratch file.
func (s *Stack) Close() {
	if s.spool != nil {
		_ = s.spool.Close()
		_ = os.Remove(s.spool.Name())
	}
}

// planes returns variable i of a frame. They last until the next call.
func (s *Stack) planes(i, frame int) ([]byte, error) {
	if !s.sequence {
		return s.only[i], nil
	}
	v := s.variables[i]
	size := s.width * s.height * v.pixel.Len() * v.kind.Size
	if cap(s.buffer) < size {
		s.buffer = make([]byte, size)
	}
	_, err := s.spool.ReadAt(s.buffer[:size], int64(frame)*int64(s.frameBytes)+int64(v.position))
	return s.buffer[:size], err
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
