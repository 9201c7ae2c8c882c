// Package export writes results and captures to files, whole or not at all.
package export

import (
	"image"
	"io"
	"path/filepath"
	"strings"

	"quasiview/internal/render"
	"quasiview/internal/sys/atomicfile"
)

// Format is a kind of result file. The zero value goes by the file's extension.
type Format string

// The formats.
const (
	NPZ   Format = "npz"
	TIFF  Format = "tiff"
	MAT   Format = "mat"
	HORAO Format = "horao"
)

// Formats lists every format.
func Formats() []Format { return []Format{NPZ, TIFF, MAT, HORAO} }

// FormatOf is the format that a file's extension stands for; NPZ unless it says otherwise.
func FormatOf(path string) Format {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".tif", ".tiff":
		return TIFF
	case ".mat":
		return MAT
	default:
		return NPZ
	}
}

// Write stores the stack at path. HORAO's format has writeHORAO.
func (s *Stack) Write(path string, format Format, meta Meta) error {
	write := map[Format]func(io.Writer, Meta) error{NPZ: s.writeNPZ, TIFF: s.writeTIFF, MAT: s.writeMAT}[format]
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, meta) })
}

// Figure stores a sheet at that size: as SVG if path ends in .svg, else as PNG.
func Figure(path string, sheet *render.Sheet, size image.Point) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		if strings.EqualFold(filepath.Ext(path), ".svg") {
			return sheet.WriteSVG(w, size)
		}
		return sheet.WritePNG(w, size)
	})
}
