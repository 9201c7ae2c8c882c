package tiff

import (
	"bufio"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"golang.org/x/image/tiff/lzw"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/sys/memory"
)

const (
	uncompressed  = 1
	lzwCompressed = 5
	deflated      = 8
	packBits      = 32773
	oldDeflated   = 32946

	horizontalPredictor = 2
	floatPredictor      = 3

	// maxPageBytes bounds a page, and any strip or tile of it.
	maxPageBytes = 8 << 30
)

// maxRatio is the most that each compression can shrink data by.
var maxRatio = map[int]int64{
	uncompressed: 1, packBits: 64, lzwCompressed: 2560, deflated: ndarray.MaxDeflateRatio, oldDeflated: ndarray.MaxDeflateRatio,
}

// geometry is what all pages of a stack must share.
type geometry struct {
	width, height   int
	samples, planes int // of a pixel: side by side, or each in a plane of its own
	kind            ndarray.DType
}

func (g geometry) pageBytes() int {
	return ndarray.Shape{g.planes, g.height, g.width, g.samples, g.kind.Size}.Len()
}

// page is an image in blocks, which are strips or tiles.
type page struct {
	geometry
	*directory
	blockWidth, blockHeight int
	offsets, lengths        tag
	compression, predictor  int
}

func (d *directory) page() (page, error) {
	bits := d.value(tagBitsPerSample, 1)
	p := page{
		geometry:  geometry{width: d.value(tagWidth, 0), height: d.value(tagHeight, 0), samples: d.value(tagSamplesPerPixel, 1), planes: 1},
		directory: d, compression: d.value(tagCompression, uncompressed), predictor: d.value(tagPredictor, 1),
	}
	p.kind.Kind = map[int]ndarray.Kind{1: ndarray.Uint, 2: ndarray.Int, 3: ndarray.Float}[d.value(tagSampleFormat, 1)]
	p.kind.Size = bits / 8
	if d.value(tagPlanar, 1) == 2 {
		p.samples, p.planes = 1, p.samples
	}
	p.blockWidth, p.blockHeight = p.width, min(p.height, d.value(tagRowsPerStrip, p.height))
	p.offsets, p.lengths = tagStripOffsets, tagStripBytes
	if _, tiled := d.fields[tagTileWidth]; tiled {
		p.blockWidth, p.blockHeight = d.value(tagTileWidth, 0), d.value(tagTileHeight, 0)
		p.offsets, p.lengths = tagTileOffsets, tagTileBytes
	}
	switch {
	case bits%8 != 0 || !p.kind.IsReal():
		return p, unsupported(fmt.Sprintf("samples of this kind (%d bits)", bits))
	case maxRatio[p.compression] == 0:
		return p, unsupported(fmt.Sprint("compression number ", p.compression))
	case p.predictor < 1 || p.predictor > floatPredictor:
		return p, unsupported(fmt.Sprint("predictor number ", p.predictor))
	case d.value(tagOrientation, 1) > 1 || d.value(tagFillOrder, 1) != 1:
		return p, unsupported("a turned or mirrored orientation, or reversed bits,")
	case p.pageBytes() == 0 || p.blockWidth == 0 || p.blockHeight == 0:
		return p, errDamaged
	case p.pageBytes() > maxPageBytes:
		return p, fmt.Errorf("a page of %d×%d pixels is larger than the limit; crop or split the image", p.height, p.width)
	case int64(ndarray.Shape{p.blockWidth, p.samples, p.kind.Size}.Len()) > min(maxPageBytes, d.size*maxRatio[p.compression]):
		return p, ndarray.ErrTruncated
	}
	return p, d.err
}

// decode fills dst with the page's samples, little-endian.
func (p page) decode(dst []byte) error {
	offsets, lengths := p.numbers(p.offsets, maxValues), p.numbers(p.lengths, maxValues)
	if p.err != nil {
		return p.err
	}
	pixel := p.samples * p.kind.Size
	row, spare := make([]byte, p.blockWidth*pixel), make([]byte, p.blockWidth*pixel)
	buffered, block := bufio.NewReaderSize(nil, 1<<15), 0
	for plane := range p.planes {
		for top := 0; top < p.height; top += p.blockHeight {
			for left := 0; left < p.width; left, block = left+p.blockWidth, block+1 {
				if block >= min(len(offsets), len(lengths)) {
					return errDamaged
				}
				buffered.Reset(io.NewSectionReader(p.r, offsets[block], lengths[block]))
				r, err := p.decompress(buffered)
				for y := top; err == nil && y < min(top+p.blockHeight, p.height); y++ {
					if err = ndarray.ReadFull(r, row); err == nil {
						p.restore(row, spare)
						copy(dst[((plane*p.height+y)*p.width+left)*pixel:][:(p.width-left)*pixel], row)
					}
				}
				if err == nil && (p.compression == deflated || p.compression == oldDeflated) {
					_, err = io.Copy(io.Discard, io.LimitReader(r, 1<<24)) // The checksum comes last.
				}
				if errors.Is(err, ndarray.ErrTruncated) {
					return err
				} else if err != nil {
					return fmt.Errorf("%w (%w)", errDamaged, err)
				}
			}
		}
	}
	return nil
}

func (p page) decompress(r *bufio.Reader) (io.Reader, error) {
	switch p.compression {
	case uncompressed:
		return r, nil
	case packBits:
		return &packBitsReader{r: r}, nil
	case lzwCompressed:
		return lzw.NewReader(r, lzw.MSB, 8), nil
	default:
		return zlib.NewReader(r)
	}
}

// restore undoes the predictor and the byte order of one row of a block.
func (p page) restore(row, spare []byte) {
	size := p.kind.Size
	if p.predictor == floatPredictor {
		// The row holds differences of bytes, all most significant bytes first.
		for i := p.samples; i < len(row); i++ {
			row[i] += row[i-p.samples]
		}
		copy(spare, row)
		for i, n := 0, len(row)/size; i < len(row); i++ {
			row[i] = spare[(size-1-i%size)*n+i/size]
		}
		return
	}
	if p.bigEndian {
		ndarray.SwapBytes(row, size)
	}
	if p.predictor == horizontalPredictor {
		var earlier, sample [8]byte
		for i, pixel := 0, p.samples*size; i+pixel < len(row); i += size {
			copy(earlier[:], row[i:][:size])
			copy(sample[:], row[i+pixel:][:size])
			binary.LittleEndian.PutUint64(sample[:], binary.LittleEndian.Uint64(sample[:])+binary.LittleEndian.Uint64(earlier[:]))
			copy(row[i+pixel:][:size], sample[:])
		}
	}
}

// pageReader reads a stack's samples, loading a page at a time.
type pageReader struct {
	load   func(page int, dst []byte) error
	size   int   // of a page
	pages  []int // those still to come
	skip   int
	buffer []byte
	unread []byte
}

func (r *pageReader) Read(dst []byte) (int, error) {
	if len(r.unread) == 0 {
		if len(r.pages) == 0 {
			return 0, io.EOF
		}
		r.buffer = memory.Resized(r.buffer, r.size)
		if err := r.load(r.pages[0], r.buffer); err != nil {
			return 0, err
		}
		r.pages, r.unread, r.skip = r.pages[1:], r.buffer[r.skip:], 0
	}
	n := copy(dst, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}
