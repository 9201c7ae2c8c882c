// Package capture finds the Mueller images that labs have, raw or finished, and
// describes them. It finds the layout from shape and content, and where that is
// ambiguous it names the choices rather than guess, because a misread image
// still gives plausible maps.
package capture

import (
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/mueller/setting"
	"quasiview/lupchipman"
)

// Options settle how a capture is read. The zero value finds out by itself.
type Options struct {
	Key       string // the array, or the set of element files, to read
	Layout    Layout
	Size      format.Size // of a .cod file
	Order     string      // "row" or "column", for 16 values of which the file does not say
	Transpose bool        // swaps the order, however it was found
	M11       M11
}

// Settings lists the options.
func (o *Options) Settings() []setting.Setting {
	m11 := setting.Choice(&o.M11, "m11", "whether M11 alone kept the intensity, or all elements share it", []M11{m11Alone, m11Shared})
	m11.Label = "Intensity in M11"
	return []setting.Setting{
		{Name: "key", Value: setting.Word{To: &o.Key}, Usage: "the `NAME` of the array to read, where a file holds several"},
		setting.Choice(&o.Layout, "layout", "the order of the array's axes, where that is ambiguous", allLayouts()),
		{Name: "size", Value: setting.Parsed(&o.Size, "HxW"), Usage: "the height and width of a .cod file from an unknown camera"},
		setting.Choice(&o.Order, "order", "the order of 16 values, where the file does not say; row is M11, M12, …", []string{"row", "column"}),
		{Name: "transpose", Label: "Transpose the 16 values", Value: setting.Switch{To: &o.Transpose},
			Usage: "swap row-major and column-major order of the 16 values"},
		m11,
	}
}

// Open opens one capture: a file, or element files by their folder or any one of them.
func Open(files *format.Files, path string, o Options) (*Image, error) {
	set, err := elementFiles(path, o.Key)
	if err != nil {
		return nil, err
	} else if set != nil {
		return loadElements(files, set)
	}
	f, err := files.Open(path)
	if err != nil {
		return nil, err
	}
	return FromFile(f, o)
}

// FromFile describes the capture in an open file.
func FromFile(f format.File, o Options) (*Image, error) {
	switch f.Kind {
	case format.COD:
		return storedCOD(f, o.Size)
	case format.CMMI:
		return storedCMMI(f)
	case format.Text:
		return fromTable(f, o)
	default:
	}
	arrays, err := f.Arrays()
	if err != nil {
		return nil, err
	}
	if f.Kind.Named() {
		return storedVariables(arrays, f.Kind, o)
	}
	if slices.Contains(arrays[0].Labels, lupchipman.Azimuth.String()) { // There may be just 16 of them.
		return nil, errFinishedMaps
	}
	return FromArray(arrays[0], f.Kind, o)
}
