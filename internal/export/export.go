package export

import (
	"io"

	"quasiview/internal/atomicfile"
)

// Write stores the stack at path.
func (s *Stack) Write(path string, meta Meta) error {
	return atomicfile.Write(path, func(w io.Writer) error { return s.writeNPZ(w, meta) })
}
