package format

import (
	"archive/zip"
	"errors"
	"slices"
	"strings"
)

const (
	workbookExtensions = ".xlsx .xls .xlsm .xlsb .ods"
	oleSignature       = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" // of .xls
	odsSignature       = "mimetypeapplication/vnd.oasis.opendocument.spreadsheet"
)

var errWorkbook = errors.New("it is an Excel workbook, which quasiview does not read; save each sheet as CSV")

// isWorkbook goes by the content, and by the name if that says nothing else.
func (f File) isWorkbook(start string) bool {
	if f.Kind != NPZ {
		return f.Kind != COD && f.Kind != CMMI && strings.HasPrefix(start, oleSignature) || f.Kind == Unknown && hasExtension(f.Path, workbookExtensions)
	}
	archive, err := zip.NewReader(f, f.Size)
	return hasExtension(f.Path, workbookExtensions) || strings.Contains(start, odsSignature) ||
		err == nil && slices.ContainsFunc(archive.File, func(entry *zip.File) bool { return strings.HasPrefix(entry.Name, "xl/") })
}
