package capture

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/lupchipman"
)

const (
	pixelBytes = 64
	codHeader  = 560 // in files straight from the instrument
)

var newestCamera = format.Size{Height: 1024, Width: 1216}

// cameras are HORAO's, with the values at which they clip.
var cameras = map[format.Size]float64{
	{Height: 388, Width: 516}: 65530, {Height: 600, Width: 800}: 65530, {Height: 128, Width: 128}: 65530, {Height: 768, Width: 1024}: 16384, {Height: 384, Width: 512}: 16384, {Height: 384, Width: 1024}: 16384,
	newestCamera: 255,
}

// storedCOD reads HORAO's format, which does not give its own size.
func storedCOD(f format.File, size format.Size) (*Image, error) {
	header := int64(0)
	if f.Size%pixelBytes == codHeader%pixelBytes && f.Size > codHeader {
		header = codHeader
	}
	if (f.Size-header)%pixelBytes != 0 {
		return nil, fmt.Errorf("%d bytes are not a whole number of pixels: %w", f.Size, ndarray.ErrTruncated)
	}
	pixels := int((f.Size - header) / pixelBytes)
	if pixels > format.MaxPixels {
		return nil, format.CheckPixels(pixels, 1)
	}
	for camera := range cameras {
		if size == (format.Size{}) && camera.Height*camera.Width == pixels {
			size = camera
		}
	}
	if size == (format.Size{}) {
		return nil, whichSize(pixels)
	}
	if size.Height*size.Width != pixels {
		return nil, fmt.Errorf("it holds %d pixels, not the %d of %v; it is truncated, or of another size", pixels, size.Height*size.Width, size)
	}
	a := ndarray.Array{Type: ndarray.Float32, Shape: ndarray.Shape{size.Height, size.Width, 16}, Room: f.Size - header}
	a.Open = ndarray.Section(f, header, a.Room)
	axes, name := layoutHW16.axes(a), format.COD.String()
	if header != 0 {
		axes[0], axes[1], name = axes[1], axes[0], name+" with the instrument's header"
	}
	s, err := storedAxes(a, axes, name)
	if err == nil {
		s.evidence = evidence{order: ColumnMajor, from: "the format of a .cod file"}
	}
	return s, err
}

// whichSize offers the sizes with that many pixels, the squarest first.
func whichSize(pixels int) *format.Ambiguity {
	var sizes []string
	for side := int(math.Sqrt(float64(pixels))); side >= 1 && len(sizes) < 12; side-- {
		if pixels%side == 0 {
			sizes = slices.Compact(append(sizes, format.Size{Height: side, Width: pixels / side}.String(), format.Size{Height: pixels / side, Width: side}.String()))
		}
	}
	question := fmt.Sprintf("%d pixels are not the size of a known camera, so the file is truncated or needs its height and width", pixels)
	return &format.Ambiguity{Question: question, Setting: "size", Choices: sizes}
}

// storedCMMI reads Axometrics' format. Its header is (Nx, Ny, 4, 4), in some
// files with a fifth value before or after; the content settles which.
func storedCMMI(f format.File) (*Image, error) {
	head := make([]byte, 20)
	if err := ndarray.ReadFull(io.NewSectionReader(f, 0, f.Size), head); err != nil {
		return nil, err
	}
	count := func(i int) int { // zero unless it is one
		v := float64(math.Float32frombits(binary.BigEndian.Uint32(head[4*i:])))
		if v >= 1 && v <= format.MaxPixels && v == math.Trunc(v) {
			return int(v)
		}
		return 0
	}
	var readings []*Image
	failure := errors.New("its header lacks the sizes Nx, Ny, 4, 4; export it again from the instrument")
	for _, form := range []struct{ sizes, values int }{{1, 5}, {0, 4}, {0, 5}} {
		nx, ny, start := count(form.sizes), count(form.sizes+1), int64(4*form.values)
		if nx == 0 || ny == 0 || count(form.sizes+2) != 4 || count(form.sizes+3) != 4 {
			continue
		}
		a := ndarray.Array{Type: ndarray.DType{Kind: ndarray.Float, Size: 4, BigEndian: true}, Shape: ndarray.Shape{nx, ny, 4, 4}, Room: f.Size - start}
		a.Open = ndarray.Section(f, start, a.Room)
		s, err := storedAxes(a, []axis{{xAxis, nx}, {upwardAxis, ny}, {rowAxis, 4}, {columnAxis, 4}}, format.CMMI.String())
		if err == nil {
			s.evidence, readings = byAxes, append(readings, s)
		} else if form.values == 4 || form.sizes == 1 {
			failure = err
		}
	}
	if len(readings) == 0 {
		return nil, failure
	}
	var frame lupchipman.Frame
	for _, s := range readings {
		// Read one value too early or too late, no pixel is physical.
		if err := s.Probe(&frame); err != nil || Inspect(&frame).Physical > 0.5 {
			return s, err
		}
	}
	return readings[0], nil // Its few physical pixels earn a warning.
}

// Saturation is the raw value at which the camera clips, or zero where that
// cannot be known. first is a frame of 16 intensities; without one, the camera is not HORAO's.
func (s *Image) Saturation(first *lupchipman.Frame) float64 {
	full, kind := math.Inf(1), s.kind
	if bits, whole := map[ndarray.Kind]int{ndarray.Uint: 8 * kind.Size, ndarray.Int: 8*kind.Size - 1}[kind.Kind]; whole {
		full = math.Ldexp(1, bits) - 1
	}
	camera, known := cameras[s.Size()]
	if first == nil || s.Size() == newestCamera && full > camera && slices.ContainsFunc(first.Data, func(v float32) bool { return float64(v) > camera }) {
		known = false // a deeper camera of that size
	}
	switch {
	case known:
		return min(camera, full)
	case kind.Size <= 2 && kind.Kind != ndarray.Float:
		return full
	default:
		return 0
	}
}
