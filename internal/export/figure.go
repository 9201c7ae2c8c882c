package export

import (
	"image"
	"io"
	"path/filepath"
	"strings"

	"quasiview/internal/atomicfile"
	"quasiview/internal/render"
)

// Figure stores a sheet at that size: as SVG if path ends in .svg, else as PNG.
func Figure(path string, sheet *render.Sheet, size image.Point) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		if strings.EqualFold(filepath.Ext(path), ".svg") {
			return sheet.WriteSVG(w, size)
		}
		return sheet.WritePNG(w, size)
	})
}
