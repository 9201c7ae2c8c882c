package hdf5

import (
	"io"
	"slices"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/sys/parallel"
)

// chunkReader reads a chunked dataset, and keeps what its next read may need.
type chunkReader struct {
	*chunking
	chunks map[int]chunk // nil until the first read
	slicer *slicer
}

// chunkStream is the elements in the file's order.
type chunkStream struct {
	refilled
	reader *chunkReader
}

func (r *chunkReader) open(offset int64) (io.Reader, error) {
	if r.bytes() > r.room() {
		return nil, ndarray.ErrTruncated
	}
	if r.chunks == nil {
		chunks, err := r.readIndex()
		if err != nil {
			return nil, err
		}
		r.chunks = chunks
	}
	// Leading axes of one element change nothing in the order.
	axis := max(0, slices.IndexFunc(r.shape, func(n int) bool { return n > 1 }))
	if r.shape[axis] == r.shape.Len() && r.box[axis] == r.box.Len() {
		axis = whole
	}
	return &chunkStream{r.stream(axis, int(offset), r.bytes()), r}, nil
}

// Strand implements ndarray.Interleaved.
func (s *chunkStream) Strand(count, index int) (io.Reader, bool) {
	r, axis := s.reader, len(s.reader.shape)-1
	for axis > 0 && r.shape[axis] == 1 {
		axis--
	}
	if r.shape[axis] != count || r.element.axes != nil {
		return nil, false
	}
	size := r.bytes() / count
	strand := r.stream(axis, index*size, (index+1)*size)
	return &strand, true
}

// stream reads a range of the bytes that the dataset would have if an axis were its slowest.
func (r *chunkReader) stream(axis, at, end int) refilled {
	return refilled{next: func(int) ([]byte, error) {
		if at >= end {
			return nil, io.EOF
		}
		if r.slicer == nil || r.slicer.axis != axis {
			r.slicer = newSlicer(r, axis)
		}
		data, err := r.slicer.from(at)
		at += len(data)
		return data, err
	}}
}

// whole, as an axis, makes all of a list one slice.
const whole = -1

// slicer reads slices across one axis, such as frames. The chunks that one
// slice cuts are a layer. Those of a layer that are level along the slice's own
// slowest axis are a band, and only one band of one slice is put together at a time.
type slicer struct {
	reader           *chunkReader
	axis             int
	length, depth    int           // of the axis, and of a chunk along it
	shape, box, grid ndarray.Shape // without the axis
	pieceBytes       int           // of a chunk in one slice
	cellsAfter       int           // of the grid, and
	bytesAfter       int           // of a chunk, on the faster axes

	// Chunks that span slices are unpacked once, into a store for one layer.
	store store
	layer int

	band      []byte
	bandStart int
}

func newSlicer(r *chunkReader, axis int) *slicer {
	s := &slicer{reader: r, axis: axis, length: 1, depth: 1, layer: undefined}
	for i := range r.shape {
		if i == axis {
			s.length, s.depth = r.shape[i], r.box[i]
		} else if r.shape[i] > 1 || r.box[i] > 1 {
			s.shape, s.box, s.grid = append(s.shape, r.shape[i]), append(s.box, r.box[i]), append(s.grid, r.grid[i])
		}
	}
	if s.shape == nil {
		s.shape, s.box, s.grid = ndarray.Shape{1}, ndarray.Shape{1}, ndarray.Shape{1}
	}
	s.pieceBytes, s.cellsAfter, s.bytesAfter = r.boxBytes/s.depth, r.grid[axis+1:].Len(), r.box[axis+1:].Len()*r.element.size
	return s
}

// chunk finds the chunk in a cell of a layer's grid.
func (s *slicer) chunk(layer, cell int) (chunk, bool) {
	layers := ceilDiv(s.length, s.depth)
	c, written := s.reader.chunks[(cell/s.cellsAfter*layers+layer)*s.cellsAfter+cell%s.cellsAfter]
	return c, written
}

// from returns the bytes from a position to the end of its band.
func (s *slicer) from(at int) ([]byte, error) {
	if at < s.bandStart || at >= s.bandStart+len(s.band) {
		rowBytes := s.shape[1:].Len() * s.reader.element.size
		index, band := at/rowBytes/s.shape[0], at/rowBytes%s.shape[0]/s.box[0]
		rows := min(s.box[0], s.shape[0]-band*s.box[0])
		s.band, s.bandStart = resized(s.band, rows*rowBytes), (index*s.shape[0]+band*s.box[0])*rowBytes
		if err := s.assemble(index, band); err != nil {
			s.band = s.band[:0]
			return nil, err
		}
	}
	return s.band[at-s.bandStart:], nil
}

func (s *slicer) assemble(index, band int) error {
	layer, kept := index/s.depth, min(s.depth, s.length)
	if s.depth > 1 && s.layer != layer {
		if err := s.unpackLayer(layer, kept); err != nil {
			return err
		}
	}
	cells := s.grid[1:].Len()
	return s.each(cells, func(u *unpacker, i int) error {
		cell := band*cells + i
		c, written := s.chunk(layer, cell)
		var err error
		switch {
		case !written:
			s.place(cell, nil)
			return nil
		case s.depth == 1:
			err = u.unpack(s.reader.chunking, c)
		default:
			u.data = resized(u.data, s.pieceBytes)
			_, err = s.store.ReadAt(u.data, int64((cell*kept+index%s.depth)*s.pieceBytes))
		}
		if err == nil {
			s.place(cell, u.data)
		}
		return err
	})
}

// each shares out n cells among the cores, enough at a time to be worth it.
func (s *slicer) each(n int, work func(u *unpacker, i int) error) error {
	batch := max(1, 1<<16/s.pieceBytes)
	return parallel.Try(ceilDiv(n, batch), func(b int) error {
		u := unpackers.Get().(*unpacker)
		defer unpackers.Put(u)
		for i := b * batch; i < min(n, (b+1)*batch); i++ {
			if err := work(u, i); err != nil {
				return err
			}
		}
		return nil
	})
}

// unpackLayer stores the first kept pieces of each chunk, one after the other.
func (s *slicer) unpackLayer(layer, kept int) (err error) {
	s.layer = undefined
	if s.store == nil {
		size := ndarray.Shape{s.grid.Len(), kept, s.pieceBytes}.Len()
		if size > max(maxInMemory, s.reader.room()) {
			return errDamaged
		} else if s.store, err = newStore(size); err != nil {
			return err
		}
	}
	err = s.each(s.grid.Len(), func(u *unpacker, cell int) error {
		c, written := s.chunk(layer, cell)
		if !written {
			return nil
		} else if err := u.unpack(s.reader.chunking, c); err != nil {
			return err
		}
		if run := s.bytesAfter; run < s.pieceBytes {
			mixed := u.swap(kept * s.pieceBytes)
			for i := range kept {
				copyRuns(u.data[i*s.pieceBytes:], run, mixed[i*run:], s.depth*run, run, s.pieceBytes/run)
			}
		}
		if _, err := s.store.WriteAt(u.data[:kept*s.pieceBytes], int64(cell*kept*s.pieceBytes)); err != nil {
			return scratchError(err)
		}
		return nil
	})
	if err == nil {
		s.layer = layer
	}
	return err
}

// span is an axis of a piece, with the bytes between neighbours in the band and in the piece.
type span struct{ length, to, from int }

// place copies a cell's piece into the band, less what juts out. No piece means fill values.
func (s *slicer) place(cell int, piece []byte) {
	var room [maxDepth]span
	spans, run := room[:0], s.reader.element.size // fastest first
	at, to, from := 0, run, run
	for i, cells := range slices.Backward(s.grid) {
		start := cell % cells * s.box[i]
		switch length := min(s.box[i], s.shape[i]-start); {
		case to == run && from == run:
			run *= length
		case length > 1:
			spans = append(spans, span{length, to, from})
		}
		if i > 0 {
			at += start * to
		}
		cell, to, from = cell/cells, to*s.shape[i], from*s.box[i]
	}
	s.copySpans(s.band[at:], piece, spans, run)
}

func (s *slicer) copySpans(dst, piece []byte, spans []span, run int) {
	switch last := len(spans) - 1; {
	case last < 0 && piece == nil:
		_, _ = s.reader.fillValue.ReadAt(dst[:run], 0)
	case last < 0:
		copy(dst[:run], piece)
	case last == 0 && piece != nil:
		copyRuns(dst, spans[0].to, piece, spans[0].from, run, spans[0].length)
	default:
		for i := range spans[last].length {
			s.copySpans(dst[i*spans[last].to:], piece[min(len(piece), i*spans[last].from):], spans[:last], run)
		}
	}
}

// copyRuns copies count runs of bytes that are evenly spaced on either side.
func copyRuns(dst []byte, to int, src []byte, from, run, count int) {
	switch run { // A run is often one number, for which copy is slow.
	case 4:
		for i := range count {
			*(*[4]byte)(dst[i*to:]) = [4]byte(src[i*from:])
		}
	case 8:
		for i := range count {
			*(*[8]byte)(dst[i*to:]) = [8]byte(src[i*from:])
		}
	default:
		for i := range count {
			copy(dst[i*to:][:run], src[i*from:])
		}
	}
}
