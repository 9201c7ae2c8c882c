// Package export writes results and captures to files, whole or not at all.
package export

import (
	"io"
	"path/filepath"
	"strings"

	"quasiview/internal/mueller/pipeline"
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
	CSV   Format = "csv"
)

// Formats lists every format.
func Formats() []Format { return []Format{NPZ, TIFF, MAT, HORAO, CSV} }

// FormatOf is the format that a file's extension stands for; NPZ unless it says otherwise.
func FormatOf(path string) Format {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".tif", ".tiff":
		return TIFF
	case ".mat":
		return MAT
	case ".csv":
		return CSV
	default:
		return NPZ
	}
}

// Write stores the stack at path. HORAO's format has writeHORAO.
func (s *Stack) Write(path string, format Format, meta Meta) error {
	return s.write(path, format, notes{jsonText(meta), meta.Read})
}

// notes are what a file holds beside its planes, as far as its format has room.
type notes struct {
	meta string
	read pipeline.Info
}

func (s *Stack) write(path string, format Format, n notes) error {
	write := map[Format]func(io.Writer, notes) error{NPZ: s.writeNPZ, TIFF: s.writeTIFF, MAT: s.writeMAT, CSV: s.writeCSV}[format]
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, n) })
}
