// Package format opens files of arrays, whatever they mean, and words what is
// wrong with them. Its children are the kinds of file, and kinds lists them.
package format

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"quasiview/internal/format/hdf5"
	"quasiview/internal/format/matfile"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/format/tiff"
)

// Kind is a kind of file.
type Kind uint8

// The kinds.
const (
	Unknown Kind = iota
	NPY
	NPZ
	MAT
	TIFF
	COD
	CMMI
	Text
	MAT73
	HDF5
	PNG
)

var kinds = [...]struct {
	name       string
	extensions string
	signatures []string
	// open is nil for the kinds that do not describe themselves.
	open func(r io.ReaderAt, size int64) ([]ndarray.Array, error)
}{
	NPY:   {"NumPy .npy", ".npy", []string{npy.Magic}, single(npy.Open)},
	NPZ:   {"NumPy .npz", ".npz", []string{"PK\x03\x04"}, npy.OpenArchive},
	MAT:   {"MATLAB level 5", ".mat", []string{"MATLAB 5.0"}, matfile.Open},
	TIFF:  {"TIFF", ".tif .tiff", []string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, single(tiff.Open)},
	COD:   {name: "HORAO .cod", extensions: ".cod"},
	CMMI:  {name: "Axometrics .cmmi", extensions: ".cmmi"},
	Text:  {name: "text", extensions: ".txt .dat .csv .tsv .asc .prn"},
	MAT73: {"MATLAB 7.3", "", []string{"MATLAB 7.3"}, matfile.Open73},
	HDF5:  {"HDF5", ".h5 .hdf5", []string{hdf5.Magic}, hdf5.Open},
	PNG:   {"PNG", ".png", []string{"\x89PNG"}, single(openPNG)},
}

// Advice ends the messages about what is not a capture.
const Advice = "give a .npy, .npz, .mat, .h5, .tif, .cod or .cmmi file, or a folder of 16 element files"

func single(open func(io.ReaderAt, int64) (ndarray.Array, error)) func(io.ReaderAt, int64) ([]ndarray.Array, error) {
	return func(r io.ReaderAt, size int64) ([]ndarray.Array, error) {
		a, err := open(r, size)
		return []ndarray.Array{a}, err
	}
}

func (k Kind) String() string { return kinds[k].name }

// Named reports whether files of the kind hold named variables.
func (k Kind) Named() bool { return k == NPZ || k == MAT || k == MAT73 || k == HDF5 }

// KindOf goes by a file's extension.
func KindOf(path string) Kind {
	for k, kind := range kinds {
		if hasExtension(path, kind.extensions) {
			return Kind(k)
		}
	}
	return Unknown
}

func hasExtension(path, extensions string) bool {
	return slices.Contains(strings.Fields(extensions), strings.ToLower(filepath.Ext(path)))
}

// signed returns the kind that a file's first bytes declare, or else k. The
// instruments' formats may begin with anything.
func (k Kind) signed(start string) Kind {
	for other, kind := range kinds {
		if k != COD && k != CMMI && slices.ContainsFunc(kind.signatures, func(s string) bool { return strings.HasPrefix(start, s) }) {
			return Kind(other)
		}
	}
	return k
}

// Arrays describes what a file of a self-describing kind holds.
func (f File) Arrays() ([]ndarray.Array, error) {
	if f.Kind == Text {
		return nil, errors.New("a text file holds one element; put all 16 in one folder, named like m11.txt … m44.txt")
	} else if kinds[f.Kind].open == nil {
		return nil, errors.New("this is not a kind of file that quasiview reads; " + Advice)
	}
	return kinds[f.Kind].open(f, f.Size)
}

// Array describes a file that should hold just one.
func (f File) Array() (ndarray.Array, error) {
	arrays, err := f.Arrays()
	if err != nil {
		return ndarray.Array{}, err
	}
	if len(arrays) != 1 {
		return ndarray.Array{}, fmt.Errorf("it holds %s; save one array in it", Inventory(arrays))
	}
	return arrays[0], nil
}
