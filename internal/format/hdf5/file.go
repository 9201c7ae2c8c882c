// Package hdf5 reads the numeric arrays in HDF5 files, as h5py and MATLAB write
// them. It follows version 3 of the HDF5 File Format Specification, and uses
// its names for the structures.
package hdf5

import (
	"encoding/binary"
	"errors"
	"io"
	"math"

	"quasiview/internal/format/ndarray"
)

// Magic begins the superblock.
const Magic = "\x89HDF\r\n\x1a\n"

const (
	undefined   = -1      // an address or a length of all ones
	maxDepth    = 32      // of groups, and of trees
	maxMetadata = 1 << 26 // bytes in one structure
)

var (
	errDamaged  = errors.New("the HDF5 structure of the file is damaged; copy or save it again")
	errChecksum = errors.New("the file is damaged (a checksum is wrong); copy or save it again")
)

// failure carries an error from deep in the structures to catch.
type failure struct{ error }

func fail(err error) { panic(failure{err}) }

// require fails unless the file keeps to the specification.
func require(valid bool) {
	if !valid {
		fail(errDamaged)
	}
}

// catch is deferred by whatever parses for a caller outside the package.
func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.error
	default:
		panic(r)
	}
}

// file is the part of a file from the superblock on, where addresses start.
type file struct {
	r                      io.ReaderAt
	size                   int
	offsetSize, lengthSize int
	// budget is how much more metadata may be read. It ends every cycle, and
	// every structure that is reached by very many paths.
	budget int
	intact func(data []byte, sum uint32) bool
}

// fresh returns the file with a full budget.
func (f file) fresh() *file {
	f.budget = 4*f.size + 1<<20
	return &f
}

// Find returns the position of the superblock, which may follow a user block.
func Find(r io.ReaderAt, size int64) (at int64, found bool) {
	start := make([]byte, len(Magic))
	for ; at < size; at = max(512, 2*at) {
		if n, _ := r.ReadAt(start, at); string(start[:n]) == Magic {
			return at, true
		}
	}
	return 0, false
}

// Root returns the root group of a file of the given size.
func Root(r io.ReaderAt, size int64) (*Object, error) {
	return root(r, size, func(data []byte, sum uint32) bool { return lookup3(data) == sum })
}

func root(r io.ReaderAt, size int64, intact func([]byte, uint32) bool) (_ *Object, err error) {
	defer catch(&err)
	at, found := Find(r, size)
	if !found {
		return nil, errors.New("it holds no HDF5 data; copy or save it again, with h5py or as MATLAB's save(name, '-v7.3')")
	}
	f := file{r: io.NewSectionReader(r, at, size-at), size: int(size - at), intact: intact}.fresh()
	c := f.peek(len(Magic), 256)
	version := c.number(1)
	if version > 3 {
		return nil, errors.New("its HDF5 superblock is of a version after 3; save it again with libver='earliest'")
	} else if version < 2 {
		c.take(4)
	}
	f.offsetSize, f.lengthSize = c.number(1), c.number(1)
	require(f.offsetSize >= 2 && f.offsetSize <= 8 && f.lengthSize >= 2 && f.lengthSize <= 8)
	if version >= 2 {
		f.checked(0, 12+4*f.offsetSize)
	}
	c.take([]int{9, 13, 1, 1}[version])
	base, _, end := c.address(), c.address(), c.address()
	if end-base > f.size {
		return nil, ndarray.ErrTruncated
	}
	if version < 2 {
		c.take(f.offsetSize + f.lengthSize) // the driver's block, and the root's name
	}
	return f.object(c.address()), nil
}

// holds reports whether n bytes at an address lie in the file.
func (f *file) holds(at, n int) bool { return at >= 0 && n >= 0 && n <= f.size && at <= f.size-n }

func (f *file) spend(n int) {
	f.budget -= n
	require(f.budget >= 0)
}

func (f *file) read(at, n int) *cursor {
	require(f.holds(at, n) && n <= maxMetadata)
	f.spend(max(n, 8))
	data := make([]byte, n)
	if err := ndarray.ReadFull(io.NewSectionReader(f.r, int64(at), int64(n)), data); err != nil {
		fail(err)
	}
	return &cursor{f, data}
}

// peek reads up to n bytes.
func (f *file) peek(at, n int) *cursor { return f.read(at, min(n, f.size-at)) }

// checked reads n bytes that are followed by their checksum.
func (f *file) checked(at, n int) *cursor {
	require(n >= 0)
	c := f.read(at, n+4)
	if !f.intact(c.data[:n], binary.LittleEndian.Uint32(c.data[n:])) {
		fail(errChecksum)
	}
	return c.part(n)
}

// block reads a checked structure, of which n bytes follow its signature and version.
func (f *file) block(signature string, at, n int) *cursor {
	c := f.checked(at, 5+n).signed(signature)
	require(c.number(1) == 0)
	return c
}

// cursor takes the fields of a structure in turn.
type cursor struct {
	file *file
	data []byte
}

func (c *cursor) take(n int) []byte {
	require(n >= 0 && n <= len(c.data))
	taken := c.data[:n:n]
	c.data = c.data[n:]
	return taken
}

func (c *cursor) part(n int) *cursor { return &cursor{c.file, c.take(n)} }

func (c *cursor) signed(signature string) *cursor {
	require(string(c.take(len(signature))) == signature)
	return c
}

// number takes an unsigned number of n bytes. One that is too large for any
// file stays so, but can be added to without overflow.
func (c *cursor) number(n int) int {
	require(n <= 8)
	var padded [8]byte
	copy(padded[:], c.take(n))
	return int(min(binary.LittleEndian.Uint64(padded[:]), math.MaxInt>>8))
}

// optional is number for a field that may be undefined.
func (c *cursor) optional(n int) int {
	for _, b := range c.data[:min(n, len(c.data))] {
		if b != 0xff {
			return c.number(n)
		}
	}
	c.take(n)
	return undefined
}

func (c *cursor) address() int { return c.optional(c.file.offsetSize) }

func (c *cursor) length() int { return c.number(c.file.lengthSize) }

// skipIf passes over a field that a flag announces.
func (c *cursor) skipIf(flag, n int) {
	if flag != 0 {
		c.take(n)
	}
}
