package format

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/textgrid"
	"quasiview/internal/sys/parallel"
)

// maxText is more than a frame of the greatest size takes as text.
const maxText = 2 << 30

// ParseTexts reads files that were saved together, so that one whose numbers can be
// read in two ways follows the others. It warns if it took a mark for a thousands separator.
func ParseTexts(opened ...File) (arrays []ndarray.Array, warning string, err error) {
	grids := make([]textgrid.Grid, len(opened))
	var context *textgrid.Marks
	parse := func(e int) error {
		if grids[e].Values != nil {
			return nil
		}
		data, err := opened[e].Text()
		if err == nil {
			grids[e], err = textgrid.Parse(data, context)
		}
		if context == nil && errors.Is(err, textgrid.ErrDoubtful) {
			return nil
		}
		return Named(opened[e].Path, err)
	}
	if err := parallel.Try(len(grids), parse); err != nil {
		return nil, "", err
	}
	context = new(textgrid.Marks)
	for _, g := range grids {
		*context = context.Merge(g.Marks)
	}
	err, arrays = parallel.Try(len(grids), parse), make([]ndarray.Array, len(grids))
	for i, g := range grids {
		arrays[i] = ndarray.InMemory(ndarray.Float32, ndarray.Shape{g.Height, g.Width}, ndarray.Bytes(g.Values))
		if g.Thousands != "" && warning == "" {
			warning = fmt.Sprintf("Thousands separators: %s in %s, and numbers like it, are read as thousands, not as fractions; if that is wrong, save all numbers with the same decimals",
				g.Thousands, filepath.Base(opened[i].Path))
		}
	}
	return arrays, warning, err
}

// Text returns the whole of a text file.
func (f File) Text() ([]byte, error) {
	if f.Size > maxText {
		return nil, errors.New("the text is larger than the limit of 2 GB; crop or split the image")
	}
	data := make([]byte, f.Size)
	return data, ndarray.ReadFull(io.NewSectionReader(f, 0, f.Size), data)
}
