package hdf5

import (
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"

	"quasiview/internal/sys/atomicfile"
)

// maxInMemory is the size of the largest store that is not a temporary file.
const maxInMemory = 8 << 20

// store holds unpacked chunks. One chunk may span every frame of a sequence, and
// without a store each frame would cost the inflating of the whole file.
type store interface {
	io.ReaderAt
	io.WriterAt
}

type memoryStore []byte

func (m memoryStore) ReadAt(p []byte, at int64) (int, error) { return copy(p, m[at:]), nil }

func (m memoryStore) WriteAt(p []byte, at int64) (int, error) { return copy(m[at:], p), nil }

// newStore returns a store that leaves nothing behind once it is garbage, or
// however the program ends.
func newStore(size int) (store, error) {
	if size <= maxInMemory {
		return make(memoryStore, size), nil
	}
	path, flags := filepath.Join(os.TempDir(), "quasiview-"+rand.Text()), os.O_RDWR|os.O_CREATE|os.O_EXCL
	if runtime.GOOS == "windows" {
		const deleteOnClose = 0x04000000
		flags |= deleteOnClose
	}
	scratch, err := os.OpenFile(path, flags, 0o600)
	if err != nil {
		return nil, scratchError(err)
	}
	_ = os.Remove(path) // Windows refuses, and has the flag instead.
	return scratch, nil
}

func scratchError(err error) error {
	return fmt.Errorf("its chunks cannot be unpacked in %s (%s); make room there, or name another folder in TMPDIR (TMP on Windows)",
		os.TempDir(), atomicfile.Cause(err))
}
