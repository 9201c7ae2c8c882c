package export

import (
	"image"
	"io"

	"quasiview/internal/atomicfile"
	"quasiview/internal/render"
)

// Figure stores a sheet at that size.
func Figure(path string, sheet *render.Sheet, size image.Point) error {
	return atomicfile.Write(path, func(w io.Writer) error { return sheet.WritePNG(w, size) })
}
