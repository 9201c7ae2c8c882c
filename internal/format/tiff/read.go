// Package tiff reads stacks of numbers from TIFF files, and writes them for
// ImageJ. Go's own TIFF package has no floating-point samples.
package tiff

import (
	"errors"
	"io"
	"slices"

	"quasiview/internal/format/ndarray"
)

// Open describes a file of the given size as one array: its pages, if there are
// several, then the planes, rows, columns and samples of a page. ImageJ's, OME's
// and tifffile's descriptions of further axes are followed, with frames first.
// The values are the stored ones, whatever colours or greys they are shown in.
func Open(r io.ReaderAt, size int64) (ndarray.Array, error) {
	f, at, err := openFile(r, size)
	if err != nil {
		return ndarray.Array{}, err
	}
	s, err := f.stack(at)
	if err != nil {
		return ndarray.Array{}, err
	}
	first := s.first
	d, err := first.describe(len(s.offsets))
	if err != nil {
		return ndarray.Array{}, err
	}
	array := ndarray.Array{Type: first.kind, Room: size * s.ratio}
	array.Scale = first.scale()
	reader := &pageReader{load: s.load, size: first.pageBytes()}
	if count := d.axes.shape().Len(); d.joined && len(s.offsets) == 1 && count > 1 && first.compression == uncompressed {
		start := int64(first.value(tagStripOffsets, 0))
		if int64(count) > (size-start)/int64(reader.size) {
			return ndarray.Array{}, ndarray.ErrTruncated
		}
		array.Type.BigEndian = f.bigEndian
		reader.load = func(page int, dst []byte) error {
			return ndarray.ReadFull(io.NewSectionReader(r, start+int64(page)*int64(len(dst)), int64(len(dst))), dst)
		}
	} else if count != len(s.offsets) {
		d = description{axes: axes{{name: 'I', length: len(s.offsets)}}}
	}
	shape, pages := d.axes.arrange()
	array.Shape = slices.Concat(shape, withoutOne(first.planes), []int{first.height, first.width}, withoutOne(first.samples))
	if n := len(d.shape) - 2; n >= 0 {
		array.Shape, shape = d.shape, d.shape[:n]
	}
	frame := min(framePages(shape), len(pages))
	array.Labels = labelsOf(pages[:frame], d.labels)
	if d.stored != nil {
		for i, page := range pages {
			pages[i] = d.stored[page]
		}
	}
	if array.Labels == nil {
		array.Labels = labelsOf(pages[:frame], s.names)
	}
	array.Open = func(offset int64) (io.Reader, error) {
		pageBytes := int64(reader.size)
		reader.pages, reader.skip, reader.unread = pages[min(offset/pageBytes, int64(len(pages))):], int(offset%pageBytes), nil
		return reader, nil
	}
	return array, nil
}

func withoutOne(length int) []int {
	if length == 1 {
		return nil
	}
	return []int{length}
}

// labelsOf returns the pages' names, if all have one.
func labelsOf(pages []int, names []string) (labels []string) {
	for _, page := range pages {
		if page >= len(names) || names[page] == "" {
			return nil
		}
		labels = append(labels, names[page])
	}
	return labels
}

// stack is a file's pages, without thumbnails and masks.
type stack struct {
	first   page
	offsets []int64 // of the directories
	names   []string
	ratio   int64 // how far any page can expand
}

func (f *file) stack(at int64) (*stack, error) {
	const reduced, mask, oldReduced, maxName = 1, 4, 2, 256
	s := new(stack)
	for seen := map[int64]bool{}; at != 0; {
		// A directory with its required fields takes far more than 64 bytes.
		if seen[at] || int64(len(seen)) > f.size/64 {
			return nil, errDamaged
		}
		seen[at] = true
		d, next, err := f.directory(at)
		if err != nil {
			return nil, err
		}
		if d.value(tagSubfileType, 0)&(reduced|mask) == 0 && d.value(tagOldSubfileType, 1) != oldReduced {
			p, err := d.page()
			if err != nil {
				return nil, err
			}
			if s.offsets == nil {
				s.first = p
			} else if p.geometry != s.first.geometry {
				return nil, errors.New("the TIFF's pages differ in size or type; save the images as one stack, with no preview")
			}
			s.offsets, s.names = append(s.offsets, at), append(s.names, string(d.text(tagPageName, maxName)))
			s.ratio = max(s.ratio, maxRatio[p.compression])
		}
		at = next
	}
	if s.offsets == nil {
		return nil, errDamaged
	}
	return s, nil
}

// load decodes a page.
func (s *stack) load(index int, dst []byte) error {
	d, _, err := s.first.file.directory(s.offsets[index])
	if err != nil {
		return err
	}
	p, err := d.page()
	if err != nil || p.geometry != s.first.geometry { // The file may have changed.
		return errDamaged
	}
	return p.decode(dst)
}
