// Package matfile reads and writes MATLAB level 5 files, which MATLAB calls
// versions 6 and 7, and reads version 7.3.
package matfile

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"

	"quasiview/internal/format/ndarray"
)

// The types of data elements.
const (
	miInt8       = 1
	miUint8      = 2
	miInt32      = 5
	miUint32     = 6
	miSingle     = 7
	miMatrix     = 14
	miCompressed = 15
	miUTF16      = 17
)

// The classes and flags of arrays.
const (
	classCell   = 1
	classStruct = 2
	classChar   = 4
	classDouble = 6
	classSingle = 7
	classUint8  = 9
	classUint64 = 15

	flagLogical = 1 << 9
	flagComplex = 1 << 11
)

const (
	headerSize  = 128
	maxMetadata = 1 << 18 // bytes of names or dimensions
)

// A file may store numbers in a smaller type than their array's class.
var numberTypes = map[uint32]ndarray.DType{
	1: {Kind: ndarray.Int, Size: 1}, 2: {Kind: ndarray.Uint, Size: 1}, 3: {Kind: ndarray.Int, Size: 2}, 4: {Kind: ndarray.Uint, Size: 2},
	5: {Kind: ndarray.Int, Size: 4}, 6: {Kind: ndarray.Uint, Size: 4}, 7: ndarray.Float32, 9: {Kind: ndarray.Float, Size: 8},
	12: {Kind: ndarray.Int, Size: 8}, 13: {Kind: ndarray.Uint, Size: 8},
}

// classTypes has the type in numberTypes of each class from classDouble on.
var classTypes = [...]uint32{9, 7, 1, 2, 3, 4, 5, 6, 12, 13}

var errDamaged = errors.New("the MATLAB file is damaged; save it again with save(name, '-v7')")

// Open describes the numeric arrays in a file of the given size. The fields of
// a single struct are named struct.field, and cells cell{row,column}.
func Open(r io.ReaderAt, size int64) ([]ndarray.Array, error) {
	var header [headerSize]byte
	if err := ndarray.ReadFull(io.NewSectionReader(r, 0, size), header[:]); err != nil {
		return nil, err
	}
	p := parser{order: binary.LittleEndian}
	if string(header[126:]) == "MI" {
		p.order, p.bigEndian = binary.BigEndian, true
	}
	switch p.order.Uint32(header[124:]) {
	case 0x4d490100, 0x01004d49:
	case 0x4d490200, 0x02004d49:
		return Open73(r, size)
	default:
		return nil, errors.New("this is not a MATLAB level 5 file; save it again with save(name, '-v7')")
	}
	for at := int64(headerSize); at+8 <= size; {
		var tag [8]byte
		if _, err := r.ReadAt(tag[:], at); err != nil {
			return nil, err
		}
		kind, length := p.order.Uint32(tag[:]), int64(p.order.Uint32(tag[4:]))
		if at+8+length > size {
			return nil, ndarray.ErrTruncated
		}
		if err := p.variable(r, kind, at, length); err != nil {
			return nil, err
		}
		at += 8 + length
	}
	return p.arrays, nil
}

type parser struct {
	order     binary.ByteOrder
	bigEndian bool
	variables

	// The variable in hand: at most room bytes, any part of which section opens.
	section func(start, size int64) func(int64) (io.Reader, error)
	open    func(int64) (io.Reader, error)
	room    int64
}

func (p *parser) variable(r io.ReaderAt, kind uint32, at, length int64) error {
	switch kind {
	case miMatrix:
		p.room = 8 + length
		p.section = func(start, size int64) func(int64) (io.Reader, error) { return ndarray.Section(r, at+start, size) }
	case miCompressed:
		p.room = length * ndarray.MaxDeflateRatio
		p.section = func(start, size int64) func(int64) (io.Reader, error) {
			return ndarray.Sequential(func() (io.Reader, error) {
				return zlib.NewReader(bufio.NewReaderSize(io.NewSectionReader(r, at+8, length), 1<<16))
			}, start, size)
		}
	default:
		return errDamaged
	}
	p.open = p.section(0, p.room)
	e, err := p.element(0, 1<<33)
	if err != nil {
		return err
	}
	return p.matrix(e, "", 0)
}

// element is a tagged piece of a variable.
type element struct {
	kind             uint32
	start, end, next int64
	small            []byte // its data, if that shares the tag's eight bytes
}

func (p *parser) read(dst []byte, at int64) error {
	r, err := p.open(at)
	if err != nil {
		return err
	}
	return ndarray.ReadFull(r, dst)
}

// element reads the tag at a position. The element must end before limit.
func (p *parser) element(at, limit int64) (element, error) {
	tag := make([]byte, 8)
	if at+8 > limit {
		return element{}, errDamaged
	}
	if err := p.read(tag, at); err != nil {
		return element{}, err
	}
	kind, length := p.order.Uint32(tag), int64(p.order.Uint32(tag[4:]))
	if small := int64(kind >> 16); small > 0 && small <= 4 {
		return element{kind & 0xffff, at + 4, at + 4 + small, at + 8, tag[4 : 4+small]}, nil
	}
	if at+8+length > limit {
		return element{}, errDamaged
	}
	return element{kind: kind, start: at + 8, end: at + 8 + length, next: at + 8 + (length+7)&^7}, nil
}

// metadata reads the next small elements of m, and moves m's start past them.
func (p *parser) metadata(m *element, into ...*[]byte) error {
	for _, dst := range into {
		e, err := p.element(m.start, m.end)
		if err != nil {
			return err
		}
		if e.end-e.start > maxMetadata {
			return errDamaged
		}
		if *dst, m.start = e.small, e.next; e.small == nil {
			*dst = make([]byte, e.end-e.start)
			if err := p.read(*dst, e.start); err != nil {
				return err
			}
		}
	}
	return nil
}

// matrix adds the arrays in m. A field or a cell has its name from its owner.
func (p *parser) matrix(m element, name string, depth int) error {
	if m.kind != miMatrix {
		return errDamaged
	}
	if m.start == m.end || depth > maxDepth {
		return nil
	}
	var flagBytes, dimensions, ownName []byte
	if err := p.metadata(&m, &flagBytes, &dimensions, &ownName); err != nil {
		return err
	}
	if len(flagBytes) < 4 {
		return errDamaged
	}
	array := ndarray.Array{Name: name, Fortran: true}
	if depth == 0 {
		array.Name = string(ownName)
	}
	for ; len(dimensions) >= 4; dimensions = dimensions[4:] {
		array.Shape = append(array.Shape, int(p.order.Uint32(dimensions)))
	}
	flags := p.order.Uint32(flagBytes)
	class := flags & 0xff
	switch {
	case len(array.Name) > maxName || len(array.Shape) > 32:
		return nil
	case class == classStruct && array.Shape.Len() == 1:
		return p.fields(m, array.Name, depth)
	case class == classCell && array.Shape.Len() <= p.cellRoom():
		return p.cells(m, array, depth)
	case class < classDouble || class > classUint64 || array.Shape.Len() == 0:
		return nil
	}
	classType := numberTypes[classTypes[class-classDouble]]
	array, err := p.numbers(&m, array, classType)
	if err == nil && flags&flagComplex != 0 {
		var imaginary ndarray.Array
		imaginary, err = p.numbers(&m, array, classType)
		array.Imaginary = &imaginary
	}
	if err != nil {
		return err
	}
	return p.add(array)
}

func (p *parser) cells(m element, cell ndarray.Array, depth int) error {
	for i := range cell.Shape.Len() {
		if err := p.child(&m, cellName(cell.Name, cell.Shape, i), depth); err != nil {
			return err
		}
	}
	return nil
}

// child adds the arrays in the next field or cell of m.
func (p *parser) child(m *element, name string, depth int) error {
	e, err := p.element(m.start, m.end)
	if err != nil {
		return err
	}
	m.start = e.next
	return p.matrix(e, name, depth+1)
}

func (p *parser) numbers(m *element, array ndarray.Array, class ndarray.DType) (ndarray.Array, error) {
	e, err := p.element(m.start, m.end)
	if err != nil {
		return array, err
	}
	m.start = e.next
	array.Type, array.Room, array.Open = numberTypes[e.kind], min(e.end, p.room)-e.start, p.section(e.start, e.end-e.start)
	if array.Class = class; class == array.Type {
		array.Class = ndarray.DType{}
	}
	array.Type.BigEndian = p.bigEndian
	if !array.Type.IsReal() {
		return array, errDamaged
	}
	return array, nil
}

func (p *parser) fields(m element, name string, depth int) error {
	var widthBytes, names []byte
	if err := p.metadata(&m, &widthBytes, &names); err != nil {
		return err
	}
	if len(widthBytes) != 4 {
		return errDamaged
	}
	for width := int(p.order.Uint32(widthBytes)); width > 0 && len(names) >= width; names = names[width:] {
		field, _, _ := bytes.Cut(names[:width], []byte{0})
		if err := p.child(&m, name+"."+string(field), depth); err != nil {
			return err
		}
	}
	return nil
}
