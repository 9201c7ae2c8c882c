// Package tiff reads stacks of numbers from TIFF files, and writes them for
// ImageJ. Go's own TIFF package has no floating-point samples.
package tiff

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"

	"quasiview/internal/format/ndarray"
)

// Open describes a file of the given size as one array: its pages, if there are
// several, then the planes, rows, columns and samples of a page. ImageJ's and
// tifffile's descriptions of further axes are followed.
func Open(r io.ReaderAt, size int64) (ndarray.Array, error) {
	f, at, err := openFile(r, size)
	if err != nil {
		return ndarray.Array{}, err
	}
	first, pages, ratio, err := f.pages(at)
	if err != nil {
		return ndarray.Array{}, err
	}
	array := ndarray.Array{Type: first.kind, Room: size * ratio}
	reader := &pageReader{file: f, geometry: first.geometry}
	array.Open = func(offset int64) (io.Reader, error) {
		pageBytes := int64(first.pageBytes())
		reader.pages, reader.skip, reader.unread = pages[min(offset/pageBytes, int64(len(pages))):], int(offset%pageBytes), nil
		return reader, nil
	}
	description := bytes.TrimRight(first.raw(tagDescription, 1<<16), "\x00")
	stack := imageJAxes(description)
	if len(pages) == 1 && stack.Len() > 1 && first.compression == uncompressed {
		// ImageJ gives a very large stack one directory, with all pages behind the first.
		start := int64(first.value(tagStripOffsets, 0))
		array.Type.BigEndian, array.Room, array.Open = f.bigEndian, size-start, ndarray.Section(r, start, max(0, size-start))
	} else if stack.Len() != len(pages) {
		stack = ndarray.Shape{len(pages)}
	}
	array.Shape = slices.Concat(withoutOnes(append(stack, first.planes)...), []int{first.height, first.width}, withoutOnes(first.samples))
	var shaped struct{ Shape ndarray.Shape }
	if json.Unmarshal(description, &shaped) == nil && len(shaped.Shape) >= 2 && slices.Min(shaped.Shape) > 0 && shaped.Shape.Len() == array.Shape.Len() {
		array.Shape = shaped.Shape
	}
	return array, nil
}

func withoutOnes(lengths ...int) ndarray.Shape {
	return slices.DeleteFunc(lengths, func(n int) bool { return n == 1 })
}

// pages returns the first page, every page's offset, and how far any can expand.
func (f *file) pages(at int64) (first page, offsets []int64, ratio int64, err error) {
	for seen := map[int64]bool{}; at != 0; {
		// A directory with its required fields takes far more than 64 bytes.
		if seen[at] || int64(len(seen)) > f.size/64 {
			return first, nil, 0, errDamaged
		}
		seen[at] = true
		d, next, err := f.directory(at)
		if err != nil {
			return first, nil, 0, err
		}
		if thumbnail := d.value(tagSubfileType, 0)&1 == 1; !thumbnail {
			p, err := d.page()
			if err != nil {
				return first, nil, 0, err
			}
			if offsets == nil {
				first = p
			} else if p.geometry != first.geometry {
				return first, nil, 0, errors.New("the TIFF's pages differ in size or type; save the images as one stack")
			}
			offsets, ratio = append(offsets, at), max(ratio, maxRatio[p.compression])
		}
		at = next
	}
	if offsets == nil {
		return first, nil, 0, errDamaged
	}
	return first, offsets, ratio, nil
}

var imageJCount = regexp.MustCompile(`(?m)^(frames|slices|channels|images)=(\d{1,9})$`)

// imageJAxes returns a hyperstack's axes, slowest first, or nil.
func imageJAxes(description []byte) ndarray.Shape {
	if !bytes.HasPrefix(description, []byte("ImageJ=")) {
		return nil
	}
	counts := map[string]int{"frames": 1, "slices": 1, "channels": 1, "images": 1}
	for _, match := range imageJCount.FindAllSubmatch(description, -1) {
		counts[string(match[1])], _ = strconv.Atoi(string(match[2]))
	}
	if axes := (ndarray.Shape{counts["frames"], counts["slices"], counts["channels"]}); axes.Len() == counts["images"] {
		return axes
	}
	return ndarray.Shape{counts["images"]}
}
