package format

import (
	"errors"
	"io"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/textgrid"
	"quasiview/internal/sys/parallel"
)

// maxText is more than a frame of the greatest size takes as text.
const maxText = 2 << 30

// ParseTexts reads files that were saved together, so that one whose numbers
// can be read in two ways follows the others.
func ParseTexts(opened ...File) ([]ndarray.Array, error) {
	grids := make([]textgrid.Grid, len(opened))
	var context *textgrid.Marks
	parse := func(e int) error {
		if grids[e].Values != nil {
			return nil
		}
		if opened[e].Size > maxText {
			return Named(opened[e].Path, errors.New("the text is larger than the limit of 2 GB; crop or split the image"))
		}
		data := make([]byte, opened[e].Size)
		err := ndarray.ReadFull(io.NewSectionReader(opened[e], 0, opened[e].Size), data)
		if err == nil {
			grids[e], err = textgrid.Parse(data, context)
		}
		if context == nil && errors.Is(err, textgrid.ErrDoubtful) {
			return nil
		}
		return Named(opened[e].Path, err)
	}
	if err := parallel.Try(len(grids), parse); err != nil {
		return nil, err
	}
	context = new(textgrid.Marks)
	for _, g := range grids {
		*context = context.Merge(g.Marks)
	}
	err, arrays := parallel.Try(len(grids), parse), make([]ndarray.Array, len(grids))
	for i, g := range grids {
		arrays[i] = ndarray.InMemory(ndarray.Float32, ndarray.Shape{g.Height, g.Width}, ndarray.Bytes(g.Values))
	}
	return arrays, err
}
