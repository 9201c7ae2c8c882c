package tiff

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"quasiview/internal/format/ndarray"
)

type tag uint16

const (
	tagSubfileType     tag = 254
	tagOldSubfileType  tag = 255
	tagWidth           tag = 256
	tagHeight          tag = 257
	tagBitsPerSample   tag = 258
	tagCompression     tag = 259
	tagPhotometric     tag = 262
	tagFillOrder       tag = 266
	tagDescription     tag = 270
	tagStripOffsets    tag = 273
	tagOrientation     tag = 274
	tagSamplesPerPixel tag = 277
	tagRowsPerStrip    tag = 278
	tagStripBytes      tag = 279
	tagXResolution     tag = 282
	tagYResolution     tag = 283
	tagPlanar          tag = 284
	tagPageName        tag = 285
	tagResolutionUnit  tag = 296
	tagPredictor       tag = 317
	tagTileWidth       tag = 322
	tagTileHeight      tag = 323
	tagTileOffsets     tag = 324
	tagTileBytes       tag = 325
	tagSampleFormat    tag = 339
	tagImageJCounts    tag = 50838
	tagImageJData      tag = 50839
)

// The types of a field's values.
const (
	typeByte     = 1
	typeASCII    = 2
	typeShort    = 3
	typeLong     = 4
	typeRational = 5
	typeLong8    = 16
)

var typeSizes = map[uint16]int{typeRational: 8, typeByte: 1, typeASCII: 1, typeShort: 2, typeLong: 4, typeLong8: 8}

const (
	maxFields   = 512
	maxValues   = 1 << 22 // in a field
	maxMetadata = 1 << 26 // bytes; OME describes every page
)

var errDamaged = errors.New("the TIFF file is damaged; save it again")

// file is a classic TIFF, whose offsets take four bytes, or a BigTIFF.
type file struct {
	r         io.ReaderAt
	size      int64
	bigEndian bool
	word      int // bytes of an offset
}

// bytes reads n bytes, if the file has them.
func (f *file) bytes(at, n int64) ([]byte, error) {
	if at < 0 || n < 0 || n > f.size || at > f.size-n {
		return nil, ndarray.ErrTruncated
	}
	data := make([]byte, n)
	return data, ndarray.ReadFull(io.NewSectionReader(f.r, at, n), data)
}

// number is never negative, and small enough to be added to another.
func (f *file) number(data []byte) int64 {
	var wide [8]byte
	copy(wide[:], data)
	if f.bigEndian {
		ndarray.SwapBytes(wide[:len(data)], len(data))
	}
	return int64(min(binary.LittleEndian.Uint64(wide[:]), 1<<60))
}

// openFile also returns the offset of the first directory.
func openFile(r io.ReaderAt, size int64) (*file, int64, error) {
	f := &file{r: r, size: size}
	header, err := f.bytes(0, 16)
	if err != nil {
		return nil, 0, err
	}
	f.bigEndian = header[0] == 'M'
	switch string(header[:4]) {
	case "II*\x00", "MM\x00*":
		f.word = 4
	case "II+\x00", "MM\x00+":
		f.word = 8
	default:
		return nil, 0, errors.New("this is not a TIFF file; save it again")
	}
	return f, f.number(header[f.word:][:f.word]), nil
}

// field is a directory's entry, whose values are read on demand.
type field struct {
	size   int // of a value
	count  int64
	inline []byte // the values, or their offset
}

// directory describes a page. Its methods keep the first error.
type directory struct {
	*file
	fields map[tag]field
	err    error
}

func (f *file) directory(at int64) (d *directory, next int64, err error) {
	countSize, entrySize := int64(2), 4+2*f.word
	if f.word == 8 {
		countSize = 8
	}
	head, err := f.bytes(at, countSize)
	if err != nil {
		return nil, 0, err
	}
	count := f.number(head)
	if count > maxFields {
		return nil, 0, errDamaged
	}
	entries, err := f.bytes(at+countSize, count*int64(entrySize)+int64(f.word))
	if err != nil {
		return nil, 0, err
	}
	d = &directory{file: f, fields: map[tag]field{}}
	for ; len(entries) >= entrySize; entries = entries[entrySize:] {
		if size := typeSizes[uint16(f.number(entries[2:4]))]; size > 0 {
			d.fields[tag(f.number(entries[:2]))] = field{size, f.number(entries[4:][:f.word]), entries[4+f.word:][:f.word]}
		}
	}
	return d, f.number(entries), nil
}

// raw returns the bytes of a field's first values.
func (d *directory) raw(t tag, limit int64) []byte {
	f := d.fields[t]
	n := min(f.count, limit) * int64(f.size)
	if f.count <= int64(d.word) && f.count*int64(f.size) <= int64(d.word) {
		return f.inline[:n]
	}
	data, err := d.bytes(d.number(f.inline), n)
	if d.err == nil {
		d.err = err
	}
	return data
}

func (d *directory) numbers(t tag, limit int64) []int64 {
	var numbers []int64
	for data, size := d.raw(t, limit), d.fields[t].size; len(data) > 0; data = data[size:] {
		numbers = append(numbers, d.number(data[:size]))
	}
	return numbers
}

func (d *directory) value(t tag, fallback int) int {
	if first := d.numbers(t, 1); len(first) == 1 {
		return int(first[0])
	}
	return fallback
}

func (d *directory) text(t tag, limit int64) []byte {
	return bytes.TrimRight(d.raw(t, limit), "\x00")
}

func unsupported(what string) error {
	return fmt.Errorf("TIFF with %s is not supported; save it as plain greyscale, uncompressed or with LZW, deflate or PackBits", what)
}
