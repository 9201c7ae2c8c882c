package tiff

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"unicode/utf16"

	"quasiview/internal/format/ndarray"
)

// Stack is float32 images that ImageJ opens as channels and frames.
type Stack struct {
	Width, Height, Frames int
	Labels                []string // of a frame's channels
	Info                  string   // under Image ▸ Show Info
	PixelSize             float64  // in mm, or zero if that is not known
	// Fill writes the pixels, little-endian, channel by channel and frame by frame.
	Fill func(io.Writer) error
}

type entry struct {
	Tag          tag
	Type         uint16
	Count, Value uint32
}

// Write writes the stack, with all pixels in one piece at the end, as ImageJ expects.
func (s Stack) Write(w io.Writer) error {
	const headerSize = 8
	pages, pageBytes := s.Frames*len(s.Labels), 4*s.Width*s.Height
	unit, resolution := s.resolution()
	description := fmt.Appendf(nil, "ImageJ=1.11a\nimages=%d\nchannels=%d\nframes=%d\nhyperstack=true\nmode=grayscale\n%s\x00",
		pages, len(s.Labels), s.Frames, unit)
	description = append(description, make([]byte, -len(description)&3)...)
	counts, metadata := s.imageJMetadata()
	resolutionAt := headerSize + len(description)
	countsAt := resolutionAt + len(resolution)
	metadataAt := countsAt + 4*len(counts)
	directoriesAt := metadataAt + len(metadata)

	one := func(t tag, kind uint16, value int) entry { return entry{t, kind, 1, uint32(value)} }
	directory := func(page, pixelsAt int) []entry {
		entries := []entry{
			one(tagWidth, typeLong, s.Width), one(tagHeight, typeLong, s.Height), one(tagBitsPerSample, typeShort, 32),
			one(tagCompression, typeShort, uncompressed), one(tagPhotometric, typeShort, 1),
			one(tagStripOffsets, typeLong, pixelsAt+page*pageBytes), one(tagSamplesPerPixel, typeShort, 1),
			one(tagRowsPerStrip, typeLong, s.Height), one(tagStripBytes, typeLong, pageBytes), one(tagSampleFormat, typeShort, 3),
		}
		if page > 0 {
			return entries
		}
		if at := uint32(resolutionAt); resolution != nil {
			const noUnit = 1 // The description has it.
			entries = slices.Insert(entries, 9, entry{tagXResolution, typeRational, 1, at}, entry{tagYResolution, typeRational, 1, at}, one(tagResolutionUnit, typeShort, noUnit))
		}
		return append(slices.Insert(entries, 5, entry{tagDescription, typeASCII, uint32(len(description)), headerSize}),
			entry{tagImageJCounts, typeLong, uint32(len(counts)), uint32(countsAt)},
			entry{tagImageJData, typeByte, uint32(len(metadata)), uint32(metadataAt)})
	}
	size := func(page int) int { return 2 + binary.Size(directory(page, 0)) + 4 }
	pixelsAt := directoriesAt + size(0) + (pages-1)*size(1)
	if pixelsAt+pages*pageBytes > math.MaxUint32 {
		return errors.New("the result is larger than the 4 GB that a TIFF can hold; write .npz, or single frames")
	}

	order := binary.LittleEndian
	head := slices.Concat(order.AppendUint32([]byte("II*\x00"), uint32(directoriesAt)), description, resolution, ndarray.Bytes(counts), metadata)
	for page := range pages {
		entries, next := directory(page, pixelsAt), len(head)+size(page)
		if page == pages-1 {
			next = 0
		}
		head, _ = binary.Append(order.AppendUint16(head, uint16(len(entries))), order, entries) // Entries have a fixed size.
		head = order.AppendUint32(head, uint32(next))
	}
	if _, err := w.Write(head); err != nil {
		return err
	}
	return s.Fill(w)
}

// resolution returns ImageJ's line for the unit, and the pixels to that unit as a
// fraction. Both are empty if the size is not known.
func (s Stack) resolution() (unit string, fraction []byte) {
	const largest = 1e9
	pixels := math.Round(largest / max(s.PixelSize, 1))
	length := math.Round(pixels * s.PixelSize)
	if length < 1 {
		return "", nil
	}
	return "unit=mm\n", ndarray.Bytes([]uint32{uint32(pixels), uint32(length)})
}

// imageJMetadata returns the info and every page's label, with the length of each piece.
func (s Stack) imageJMetadata() (counts []uint32, data []byte) {
	const magic, info, labels = 0x494a494a, 0x696e666f, 0x6c61626c // "IJIJ", "info", "labl"
	data = ndarray.Bytes([]uint32{magic, info, 1, labels, uint32(s.Frames * len(s.Labels))})
	counts = []uint32{uint32(len(data))}
	for _, text := range append([]string{s.Info}, slices.Repeat(s.Labels, s.Frames)...) {
		units := ndarray.Bytes(utf16.Encode([]rune(text)))
		counts, data = append(counts, uint32(len(units))), append(data, units...)
	}
	return counts, data
}
