package tiff

import (
	"encoding/binary"
	"io"
	"strings"
	"unicode/utf16"
)

// Info returns that of a Stack that was written to a file, or nothing if the file has none such.
func Info(r io.ReaderAt, size int64) string {
	f, at, err := openFile(r, size)
	if err != nil {
		return ""
	}
	d, _, err := f.directory(at)
	if err != nil {
		return ""
	}
	data, counts := d.raw(tagImageJData, maxMetadata), d.numbers(tagImageJCounts, maxValues)
	if len(counts) < 2 || min(counts[0], counts[1]) < 0 || max(counts[0], counts[1], counts[0]+counts[1]) > int64(len(data)) ||
		!strings.HasPrefix(string(data[:counts[0]]), "JIJIofni") { // "IJIJ" and "info", little-endian
		return ""
	}
	units := make([]uint16, counts[1]/2)
	_, _ = binary.Decode(data[counts[0]:], binary.LittleEndian, units) // They fit.
	return string(utf16.Decode(units))
}
