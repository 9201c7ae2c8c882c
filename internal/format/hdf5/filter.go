package hdf5

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"quasiview/internal/format/ndarray"
)

// The filters that can be undone.
const (
	filterDeflate  = 1
	filterShuffle  = 2
	filterFletcher = 3
)

var otherFilters = map[int]string{
	4: "SZIP", 5: "the N-bit filter", 6: "the scale-offset filter", 307: "bzip2", 32000: "LZF", 32001: "Blosc",
	32004: "LZ4", 32008: "bitshuffle", 32013: "ZFP", 32015: "Zstandard", 32026: "Blosc2",
}

type filter struct{ id, parameter int }

// pipeline lists the filters in the order in which they were applied.
func (d *dataset) pipeline() []filter {
	c := d.message(msgFilters)
	if c == nil {
		return nil
	}
	version, filters := c.number(1), make([]filter, c.number(1))
	require(len(filters) <= 32)
	if version == 1 {
		c.take(6)
	}
	for i := range filters {
		id, nameSize := c.number(2), 0
		if name, known := otherFilters[id]; known {
			fail(unsupported("compressed with " + name))
		} else if id < filterDeflate || id > filterFletcher {
			fail(unsupported(fmt.Sprint("compressed with HDF5 filter ", id)))
		}
		if version == 1 {
			nameSize = c.number(2)
		}
		_, count := c.number(2), c.number(2)
		c.take(nameSize)
		filters[i] = filter{id, c.part(4 * count).number(4 * min(count, 1))}
		if version == 1 {
			c.take(count % 2 * 4)
		}
	}
	return filters
}

// unpacker has what one goroutine needs to undo filters.
type unpacker struct {
	data, spare []byte
	source      bytes.Reader
	inflater    io.Reader
}

var unpackers = sync.Pool{New: func() any { return new(unpacker) }}

func resized(buffer []byte, n int) []byte { return slices.Grow(buffer[:0], n)[:n] }

// swap makes data a buffer of n bytes, and returns what it held.
func (u *unpacker) swap(n int) []byte {
	u.data, u.spare = resized(u.spare, n), u.data
	return u.spare
}

// unpack puts a chunk's elements in data.
func (u *unpacker) unpack(k *chunking, c chunk) error {
	u.data = resized(u.data, c.size)
	err := ndarray.ReadFull(io.NewSectionReader(k.file.r, int64(c.address), int64(c.size)), u.data)
	for i, f := range slices.Backward(k.filters) {
		switch end := len(u.data) - 4; {
		case err != nil || c.skipped>>i&1 != 0:
		case f.id == filterDeflate:
			err = u.inflate(k.boxBytes + 4*len(k.filters)) // There may be checksums inside.
		case f.id == filterShuffle:
			u.unshuffle(max(1, f.parameter))
		case end < 0 || !fletcherMatches(u.data[:end], binary.LittleEndian.Uint32(u.data[end:])):
			err = errChecksum
		default:
			u.data = u.data[:end]
		}
	}
	if err == nil && len(u.data) != k.boxBytes {
		return errDamaged
	}
	return err
}

func (u *unpacker) inflate(most int) (err error) {
	u.source.Reset(u.swap(most + 1))
	if used, ok := u.inflater.(zlib.Resetter); ok {
		err = used.Reset(&u.source, nil)
	} else {
		u.inflater, err = zlib.NewReader(&u.source)
	}
	total := 0
	for n := 0; err == nil && total <= most; total += n {
		n, err = u.inflater.Read(u.data[total:])
	}
	if u.data = u.data[:total]; err != nil && !errors.Is(err, io.EOF) {
		return fmt.Errorf("the data is damaged (%w); copy or save the file again", err)
	}
	return nil
}

// unshuffle undoes the sorting of bytes by their place in elements of a size.
func (u *unpacker) unshuffle(size int) {
	shuffled := u.swap(len(u.data))
	n := len(shuffled) / size
	for place := range min(size, n*size) {
		dst := u.data[place:]
		for i, b := range shuffled[place*n:][:n] {
			dst[i*size] = b
		}
	}
	copy(u.data[n*size:], shuffled[n*size:])
}
