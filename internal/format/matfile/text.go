package matfile

import (
	"encoding/binary"
	"io"
	"unicode/utf16"

	"quasiview/internal/format/ndarray"
)

// Text returns a variable that String made and Write wrote, or nothing if the file has none such.
func Text(r io.ReaderAt, size int64, name string) string {
	p := parser{order: binary.LittleEndian, open: ndarray.Section(r, 0, size)}
	for e, err := p.element(headerSize, size); err == nil && e.kind == miMatrix; e, err = p.element(e.next, size) {
		var flags, dimensions, ownName, text []byte
		if p.metadata(&e, &flags, &dimensions, &ownName) != nil || string(ownName) != name || p.metadata(&e, &text) != nil {
			continue
		}
		units := make([]uint16, len(text)/2)
		_, _ = binary.Decode(text, p.order, units) // They fit.
		return string(utf16.Decode(units))
	}
	return ""
}
