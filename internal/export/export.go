// Package export writes results and captures to files, whole or not at all.
package export

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"quasiview/internal/atomicfile"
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

// MarshalText returns the format's name.
func (f Format) MarshalText() ([]byte, error) { return []byte(f), nil }

// UnmarshalText sets the format from its name.
func (f *Format) UnmarshalText(name []byte) error {
	if *f = Format(name); !slices.Contains(Formats(), *f) {
		return fmt.Errorf("there is no format %q; choose from %v", name, Formats())
	}
	return nil
}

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

// Write stores the stack at path. HORAO's format has WriteHORAO.
func (s *Stack) Write(path string, format Format, meta Meta) error {
	write := map[Format]func(io.Writer, Meta) error{NPZ: s.writeNPZ, TIFF: s.writeTIFF, MAT: s.writeMAT}[format]
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, meta) })
}
