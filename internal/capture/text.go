package capture

import (
	"errors"
	"io"

	"quasiview/internal/ndarray"
	"quasiview/internal/parallel"
	"quasiview/internal/textgrid"
)

// maxText is more than a frame of the greatest size takes as text.
const maxText = 2 << 30

// parseTexts reads files that were saved together, so that one whose numbers
// can be read in two ways follows the others.
func parseTexts(opened []file, paths []string) ([]textgrid.Grid, error) {
	grids := make([]textgrid.Grid, len(opened))
	var context *textgrid.Marks
	parse := func(e int) error {
		if grids[e].Values != nil {
			return nil
		}
		if opened[e].size > maxText {
			return named(paths[e], errors.New("the text is larger than the limit of 2 GB; crop or split the image"))
		}
		data := make([]byte, opened[e].size)
		err := ndarray.ReadFull(io.NewSectionReader(opened[e], 0, opened[e].size), data)
		if err == nil {
			grids[e], err = textgrid.Parse(data, context)
		}
		if context == nil && errors.Is(err, textgrid.ErrDoubtful) {
			return nil
		}
		return named(paths[e], err)
	}
	if err := parallel.Try(len(grids), parse); err != nil {
		return nil, err
	}
	context = new(textgrid.Marks)
	for _, g := range grids {
		*context = context.Merge(g.Marks)
	}
	return grids, parallel.Try(len(grids), parse)
}

func gridArray(g textgrid.Grid) ndarray.Array {
	return ndarray.InMemory(ndarray.Float32, ndarray.Shape{g.Height, g.Width}, ndarray.Bytes(g.Values))
}
