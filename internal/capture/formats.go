package capture

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"quasiview/internal/matfile"
	"quasiview/internal/ndarray"
	"quasiview/internal/npy"
	"quasiview/internal/tiff"
)

// format is a kind of file.
type format uint8

const (
	unknownFormat format = iota
	npyFormat
	npzFormat
	matFormat
	tiffFormat
	codFormat
	cmmiFormat
	textFormat
)

func (f format) String() string {
	return [...]string{"", "NumPy .npy", "NumPy .npz", "MATLAB level 5", "TIFF", "HORAO .cod", "Axometrics .cmmi", "text"}[f]
}

var extensions = map[string]format{
	".npy": npyFormat, ".npz": npzFormat, ".mat": matFormat, ".tif": tiffFormat, ".tiff": tiffFormat,
	".cod": codFormat, ".cmmi": cmmiFormat,
	".txt": textFormat, ".dat": textFormat, ".csv": textFormat, ".tsv": textFormat, ".asc": textFormat, ".prn": textFormat,
}

// formatsAdvice ends the messages about what is not a capture.
const formatsAdvice = "give a .npy, .npz, .mat, .tif, .cod or .cmmi file, or a folder of 16 element files"

func formatByName(path string) format { return extensions[strings.ToLower(filepath.Ext(path))] }

// signatureRoom is how many of a file's first bytes are compared with the signatures.
const signatureRoom = 64

var signatures = map[string]format{
	npy.Magic: npyFormat, "PK\x03\x04": npzFormat, "MATLAB 5.0": matFormat, "MATLAB 7.3": matFormat,
	"II*\x00": tiffFormat, "MM\x00*": tiffFormat, "II+\x00": tiffFormat, "MM\x00+": tiffFormat,
}

// arrays describes what a file of a self-describing format holds.
func (f file) arrays() ([]ndarray.Array, error) {
	one := func(a ndarray.Array, err error) ([]ndarray.Array, error) { return []ndarray.Array{a}, err }
	switch f.format {
	case npyFormat:
		return one(npy.Open(f, f.size))
	case tiffFormat:
		return one(tiff.Open(f, f.size))
	case npzFormat:
		return npy.OpenArchive(f, f.size)
	case matFormat:
		return matfile.Open(f, f.size)
	case textFormat:
		return nil, errors.New("a text file holds one element; put all 16 in one folder, named like m11.txt … m44.txt")
	default:
		return nil, errors.New("this is not a kind of file that quasiview reads; " + formatsAdvice)
	}
}

// array describes a file that should hold just one.
func (f file) array() (ndarray.Array, error) {
	arrays, err := f.arrays()
	if err != nil {
		return ndarray.Array{}, err
	}
	if len(arrays) != 1 {
		return ndarray.Array{}, fmt.Errorf("it holds %s; save one array in it", inventory(arrays))
	}
	return arrays[0], nil
}

func (f file) stored(o Options) (*stored, error) {
	switch f.format {
	case codFormat:
		return storedCOD(f, o.Size)
	case cmmiFormat:
		return storedCMMI(f)
	default:
	}
	arrays, err := f.arrays()
	if err != nil {
		return nil, err
	}
	if f.format == npzFormat || f.format == matFormat {
		return storedVariables(arrays, f.format.String(), o)
	}
	return storedArray(arrays[0], f.format.String(), o)
}
