package hdf5

import (
	"encoding/binary"
	"errors"
	"sort"
)

// fractalHeap holds the links of a large group, or many attributes.
type fractalHeap struct {
	file                    *file
	offsetSize, lengthSize  int // in an object's ID
	width, first, maxDirect int // of the table, whose blocks double from row to row
	checksums               bool
	blocks                  []heapBlock // by offset
}

type heapBlock struct {
	offset int
	data   []byte
}

func (f *file) fractalHeap(at int) *fractalHeap {
	if f.read(at+7, 2).number(2) != 0 {
		fail(errors.New("its HDF5 groups are themselves compressed; copy the capture into a new file with h5py"))
	}
	c := f.block("FRHP", at, 17+12*f.lengthSize+3*f.offsetSize)
	c.take(4)
	h := &fractalHeap{file: f, checksums: c.number(1)&2 != 0}
	maxObject := c.number(4)
	c.take(10*f.lengthSize + 2*f.offsetSize)
	h.width, h.first, h.maxDirect = c.number(2), c.length(), c.length()
	require(h.width > 0 && h.first > 0 && h.first <= h.maxDirect && h.maxDirect <= maxMetadata)
	h.offsetSize, h.lengthSize = (c.number(2)+7)/8, min((log2(h.maxDirect)+7)/8, bytesFor(maxObject))
	c.take(2)
	switch root, rows := c.address(), c.number(2); {
	case root == undefined:
	case rows == 0:
		h.direct(root, h.first)
	default:
		h.indirect(root, rows)
	}
	return h
}

func (h *fractalHeap) direct(at, size int) {
	c := h.file.read(at, size)
	data := c.data
	c.signed("FHDB").take(1 + h.file.offsetSize)
	h.blocks = append(h.blocks, heapBlock{c.number(h.offsetSize), data})
	if h.checksums {
		field := c.take(4)
		sum := binary.LittleEndian.Uint32(field)
		clear(field)
		if !h.file.intact(data, sum) {
			fail(errChecksum)
		}
	}
}

func (h *fractalHeap) indirect(at, rows int) {
	require(rows > 0 && rows <= maxDepth)
	prefix := h.file.offsetSize + h.offsetSize
	c := h.file.block("FHIB", at, prefix+rows*h.width*h.file.offsetSize)
	c.take(prefix)
	for i := range rows * h.width {
		switch child, size := c.address(), h.first<<max(0, i/h.width-1); {
		case child == undefined:
		case size <= h.maxDirect:
			h.direct(child, size)
		default:
			h.indirect(child, log2(size)-log2(h.first*h.width)+1)
		}
	}
}

// object returns what an ID stands for. It is nil for an object that is kept
// outside the blocks, as no link or attribute of interest is.
func (h *fractalHeap) object(id *cursor) *cursor {
	if id.number(1) != 0 {
		return nil
	}
	offset, length := id.number(h.offsetSize), id.number(h.lengthSize)
	i := sort.Search(len(h.blocks), func(i int) bool { return h.blocks[i].offset > offset }) - 1
	require(i >= 0)
	h.file.spend(length)
	c := cursor{h.file, h.blocks[i].data}
	c.take(offset - h.blocks[i].offset)
	return c.part(length)
}
