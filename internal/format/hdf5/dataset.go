package hdf5

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"quasiview/internal/format/ndarray"
)

// unsupported says what a dataset is that the package cannot read.
type unsupported string

func (u unsupported) Error() string { return "the dataset is " + string(u) }

func (u unsupported) refuse(a ndarray.Array) ndarray.Array {
	err := fmt.Errorf("%q is %s, which quasiview cannot read; save it as a plain array of numbers, uncompressed or with gzip", a.Name, string(u))
	if a.Type.Kind == 0 {
		a.Type = ndarray.DType{Kind: ndarray.Object, Size: 1}
	}
	a.Unreadable, a.Open = err, func(int64) (io.Reader, error) { return nil, err }
	return a
}

type opener = func(offset int64) (io.Reader, error)

// dataset is what the messages of a dataset have in common.
type dataset struct {
	*Object
	shape, maxShape ndarray.Shape // the second has undefined for an unlimited axis
	element         datatype
}

// Array describes a dataset. One of a kind that cannot be read says so in Unreadable.
func (o *Object) Array(name string) (ndarray.Array, error) {
	a := ndarray.Array{Name: name}
	err := o.describe(&a)
	if u, ok := errors.AsType[unsupported](err); ok {
		return u.refuse(a), nil
	}
	return a, err
}

// ColumnMajor returns a dataset as MATLAB and Octave mean it, which store the
// axes in reverse and have at least two.
func ColumnMajor(a ndarray.Array) ndarray.Array {
	a.Shape, a.Fortran = slices.Clone(a.Shape), true
	slices.Reverse(a.Shape)
	for len(a.Shape) < 2 {
		a.Shape = append(a.Shape, 1)
	}
	if a.Imaginary != nil {
		a.Imaginary = new(ColumnMajor(*a.Imaginary))
	}
	return a
}

func (o *Object) dataset() *dataset {
	space, element := o.message(msgDataspace), o.message(msgDatatype)
	require(space != nil && element != nil)
	d := &dataset{Object: o, element: element.datatype(0)}
	const null = 2
	version, rank, flags, kind := space.number(1), space.number(1), space.number(1), space.number(1)
	require(rank <= maxDepth && d.element.size > 0)
	if version == 1 {
		space.take(4)
	} else if kind == null {
		d.shape = ndarray.Shape{0}
		return d
	}
	for range rank {
		d.shape = append(d.shape, space.length())
	}
	d.maxShape = slices.Clone(d.shape)
	for i := range rank * (flags & 1) {
		d.maxShape[i] = space.optional(o.file.lengthSize)
		require(d.maxShape[i] == undefined || d.maxShape[i] >= d.shape[i])
	}
	return d
}

func (o *Object) describe(a *ndarray.Array) (err error) {
	defer catch(&err)
	d := o.dataset()
	t := d.element
	a.Shape, a.Type = slices.Concat(d.shape, t.axes), t.DType
	if t.refusal != "" {
		return t.refusal
	}
	a.Open, a.Room = d.storage()
	switch {
	case t.parts == nil:
	case t.Kind == ndarray.Float && t.Size >= 4 && t.size == 2*t.Size && slices.Equal(t.parts, []int{0, t.Size}):
		a.Type.Kind, a.Type.Size = ndarray.Complex, t.size
	default:
		a.Room = a.Room / int64(t.size) * int64(t.Size)
		imaginary := *a
		again, _ := d.storage() // The two parts are read side by side.
		a.Open, imaginary.Open, a.Imaginary = t.part(a.Open, 0), t.part(again, 1), &imaginary
	}
	return nil
}

// Targets returns the shape of a dataset of references and the objects that
// they point to, with nil for none. Other datasets have no targets, nor do
// those of more than most elements.
func (o *Object) Targets(most int) (shape ndarray.Shape, targets []*Object, err error) {
	defer catch(&err)
	d := o.dataset()
	if !d.element.reference || d.shape.Len() > most {
		return nil, nil, nil
	}
	require(d.element.size >= o.file.offsetSize && d.element.size <= 8)
	o.file.spend(d.shape.Len())
	open, _ := d.storage()
	r, err := open(0)
	if err != nil {
		return nil, nil, err
	}
	c := cursor{o.file, make([]byte, d.bytes())}
	if err := ndarray.ReadFull(r, c.data); err != nil {
		return nil, nil, err
	}
	targets = make([]*Object, d.shape.Len())
	known := map[int]*Object{0: nil, undefined: nil} // All empty cells may be one object.
	for i := range targets {
		at := c.part(d.element.size).address()
		if _, ok := known[at]; !ok {
			known[at] = o.file.object(at)
		}
		targets[i] = known[at]
	}
	return d.shape, targets, nil
}

func (d *dataset) bytes() int { return ndarray.Shape{d.shape.Len(), d.element.size}.Len() }

// room is the most that the file may claim to hold, even as fill values.
func (d *dataset) room() int { return d.file.size * ndarray.MaxDeflateRatio }

// storage opens the bytes of the elements, and says how many there can be.
func (d *dataset) storage() (opener, int64) {
	const compact, contiguous, chunked, virtual = 0, 1, 2, 3
	if d.index(msgExternal) >= 0 {
		fail(unsupported("stored in external files"))
	} else if d.shape.Len() == 0 {
		return ndarray.Section(d.file.r, 0, 0), 0
	}
	c := d.message(msgLayout)
	require(c != nil)
	version := c.number(1)
	if version < 3 || version > 5 {
		fail(unsupported(fmt.Sprint("in a layout of version ", version)))
	}
	switch c.number(1) {
	case compact:
		data := c.take(c.number(2))
		return ndarray.Section(bytes.NewReader(data), 0, int64(len(data))), int64(len(data))
	case contiguous:
		at, size := c.address(), c.length()
		if at == undefined {
			size = min(d.bytes(), d.room())
			return ndarray.Section(d.fill(), 0, int64(size)), int64(size)
		}
		size = max(0, min(size, d.file.size-at))
		return ndarray.Section(d.file.r, int64(at), int64(size)), int64(size)
	case chunked:
		return (&chunkReader{chunking: d.chunked(c, version)}).open, int64(d.room())
	case virtual:
		fail(unsupported("a virtual dataset"))
	}
	panic(failure{errDamaged})
}

// fillValue is the element that stands wherever none was written. Empty, it is zero.
type fillValue []byte

func (d *dataset) fill() fillValue {
	c := d.message(msgFill)
	if c == nil {
		c = d.message(msgOldFill)
	} else if version := c.number(1); version < 3 && c.take(3)[2] == 0 || version >= 3 && c.number(1)&32 == 0 {
		return nil
	}
	if c == nil {
		return nil
	}
	value := c.take(max(0, c.optional(4)))
	require(len(value) == 0 || len(value) == d.element.size)
	return value
}

// ReadAt reads from endless copies of the value.
func (v fillValue) ReadAt(p []byte, offset int64) (int, error) {
	if len(v) == 0 {
		clear(p)
		return len(p), nil
	}
	for i := range p {
		p[i] = v[(int(offset)+i)%len(v)]
	}
	return len(p), nil
}

// part opens the real or the imaginary parts of the pairs that open gives.
func (t datatype) part(open opener, which int) opener {
	return func(offset int64) (io.Reader, error) {
		pairs, err := open(offset / int64(t.Size) * int64(t.size))
		if err != nil {
			return nil, err
		}
		var buffer []byte
		r := &refilled{next: func(wanted int) ([]byte, error) {
			n := max(1, min(wanted/t.Size, 1<<16/t.size))
			buffer = resized(buffer, n*t.size)
			err := ndarray.ReadFull(pairs, buffer)
			for i := range n {
				copy(buffer[i*t.Size:], buffer[i*t.size+t.parts[which]:][:t.Size])
			}
			return buffer[:n*t.Size], err
		}}
		return r, ndarray.ReadFull(r, make([]byte, offset%int64(t.Size)))
	}
}

// refilled reads the pieces that next makes.
type refilled struct {
	next func(wanted int) ([]byte, error)
	left []byte
}

func (r *refilled) Read(p []byte) (int, error) {
	if len(r.left) == 0 {
		piece, err := r.next(len(p))
		if err != nil {
			return 0, err
		}
		r.left = piece
	}
	n := copy(p, r.left)
	r.left = r.left[n:]
	return n, nil
}
