// Package npy reads and writes NumPy's .npy and .npz files. It trusts no size
// in a header, moves elements in bulk and never unpickles.
package npy

import (
	"archive/zip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"quasiview/internal/format/ndarray"
)

// Magic begins every .npy file.
const Magic = "\x93NUMPY"

const (
	maxHeader = 1 << 16
	maxText   = 1 << 22
)

var (
	errHeader = errors.New("the .npy header is damaged; save the array again with numpy.save")

	descrField = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([<>|=]?)([a-zA-Z])(\d{0,7})[^'"]*['"]|\[)`)
	orderField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
)

// ReadHeader reads up to the first element and returns the array, without Open
// and Room, and the header's length. At the very end of r it returns io.EOF.
func ReadHeader(r io.Reader) (ndarray.Array, int64, error) {
	var lead [12]byte
	if _, err := io.ReadFull(r, lead[:1]); err != nil {
		return ndarray.Array{}, 0, err
	}
	if err := ndarray.ReadFull(r, lead[1:10]); err != nil {
		return ndarray.Array{}, 0, err
	}
	if string(lead[:6]) != Magic {
		return ndarray.Array{}, 0, errors.New("this is not .npy data; save the array with numpy.save")
	}
	leadSize := 10
	if lead[6] >= 2 {
		leadSize = 12
		if err := ndarray.ReadFull(r, lead[10:]); err != nil {
			return ndarray.Array{}, 0, err
		}
	}
	length := binary.LittleEndian.Uint32(lead[8:])
	if lead[6] < 1 || lead[6] > 3 || length > maxHeader {
		return ndarray.Array{}, 0, errHeader
	}
	text := make([]byte, length)
	if err := ndarray.ReadFull(r, text); err != nil {
		return ndarray.Array{}, 0, err
	}
	array, err := parseHeader(string(text))
	return array, int64(leadSize + len(text)), err
}

func parseHeader(text string) (ndarray.Array, error) {
	descr, order := descrField.FindStringSubmatch(text), orderField.FindStringSubmatch(text)
	shape := shapeField.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return ndarray.Array{}, errHeader
	}
	array := ndarray.Array{Type: ndarray.DType{Kind: ndarray.Object}, Fortran: order[1] == "True"}
	if size, err := strconv.Atoi(descr[3]); err == nil && strings.ContainsAny(descr[2], "biufcU") {
		array.Type = ndarray.DType{Kind: ndarray.Kind(descr[2][0]), Size: size, BigEndian: descr[1] == ">"}
		if array.Type.Kind == ndarray.Text {
			array.Type.Size *= 4
		}
	}
	for field := range strings.FieldsSeq(strings.NewReplacer(",", " ", "L", " ").Replace(shape[1])) {
		length, err := strconv.Atoi(field)
		if err != nil {
			return ndarray.Array{}, errHeader
		}
		array.Shape = append(array.Shape, length)
	}
	return array, nil
}

// Open describes the array in a .npy file of the given size.
func Open(r io.ReaderAt, size int64) (ndarray.Array, error) {
	array, start, err := ReadHeader(io.NewSectionReader(r, 0, size))
	if errors.Is(err, io.EOF) {
		err = ndarray.ErrTruncated
	}
	array.Room = size - start
	array.Open = ndarray.Section(r, start, array.Room)
	return array, err
}

// OpenArchive describes the arrays in a .npz file of the given size.
func OpenArchive(r io.ReaderAt, size int64) ([]ndarray.Array, error) {
	archive, err := zip.NewReader(r, size)
	if err != nil {
		return nil, fmt.Errorf("the .npz archive is truncated or damaged (%w); copy or save it again", err)
	}
	var arrays []ndarray.Array
	for _, entry := range archive.File {
		name, isArray := strings.CutSuffix(entry.Name, ".npy")
		if !isArray {
			continue
		}
		array, err := openEntry(entry, size)
		if err != nil {
			return nil, fmt.Errorf("entry %q: %w", name, err)
		}
		array.Name = name
		arrays = append(arrays, array)
	}
	return arrays, nil
}

func openEntry(entry *zip.File, archiveSize int64) (ndarray.Array, error) {
	// Stored entries also go through zip's reader, which checks their CRC.
	rewind := func() (io.Reader, error) { return entry.Open() }
	room := min(entry.CompressedSize64, uint64(archiveSize))
	if entry.Method != zip.Store {
		room *= ndarray.MaxDeflateRatio
	}
	room = min(room, entry.UncompressedSize64)
	r, err := ndarray.Sequential(rewind, 0, int64(room))(0)
	if err != nil {
		return ndarray.Array{}, err
	}
	array, start, err := ReadHeader(r)
	if errors.Is(err, io.EOF) {
		err = ndarray.ErrTruncated
	}
	array.Room = int64(room) - start
	array.Open = ndarray.Sequential(rewind, start, min(array.Bytes(), array.Room))
	return array, err
}

// Text reads an array that holds one string.
func Text(a ndarray.Array) (string, error) {
	if a.Type.Kind != ndarray.Text || a.Shape.Len() != 1 || a.Type.Size > maxText {
		return "", fmt.Errorf("%s is not one short string", a.Name)
	}
	a.Shape, a.Type = ndarray.Shape{a.Type.Size / 4}, ndarray.DType{Kind: ndarray.Uint, Size: 4, BigEndian: a.Type.BigEndian}
	codes, err := ndarray.Values[float64](a)
	runes := make([]rune, len(codes))
	for i, code := range codes {
		runes[i] = rune(uint32(code))
	}
	return strings.TrimRight(string(runes), "\x00"), err
}
