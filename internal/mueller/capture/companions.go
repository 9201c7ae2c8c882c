package capture

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/lupchipman"
)

var (
	// companionName matches the files that go with raw intensities, and gives
	// their wavelength and their role.
	companionName     = regexp.MustCompile(`(?i)^(?:(\d{3})(?:nm)?_)?(A|W|Bruit|dark)\.(?:cod|npy|txt|csv|dat|tiff?)$`)
	leadingWavelength = regexp.MustCompile(`^([3-9]\d\d)(?:nm)?_\D`)
	folderWavelength  = regexp.MustCompile(`^(\d{3})nm$`)
)

// IsIntensityName reports whether a file is named like HORAO's raw intensities.
func IsIntensityName(path string) bool {
	return strings.Contains(strings.ToLower(filepath.Base(path)), "intensite")
}

// Wavelength is in nm, from a name like 550_Intensite.cod or a folder like
// 550nm. It is empty if neither says.
func Wavelength(path string) string {
	if match := leadingWavelength.FindStringSubmatch(filepath.Base(path)); match != nil {
		return match[1]
	}
	absolute, _ := filepath.Abs(path) // Without it, the folder merely goes unseen.
	if match := folderWavelength.FindStringSubmatch(filepath.Base(filepath.Dir(absolute))); match != nil {
		return match[1]
	}
	return ""
}

// Companion finds in dir the file with one of the roles, for a wavelength. A
// file that names another wavelength is never used. It returns "" for none.
func Companion(dir, wavelength string, roles ...string) (string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return "", err
	}
	var exact, general []string
	for _, entry := range entries {
		match := companionName.FindStringSubmatch(entry.Name())
		switch {
		case match == nil || !slices.Contains(roles, strings.ToLower(match[2])):
		case match[1] == wavelength:
			exact = append(exact, entry.Name())
		case match[1] == "" || wavelength == "":
			general = append(general, entry.Name())
		}
	}
	if len(exact) == 0 {
		exact = general
	}
	switch len(exact) {
	case 0:
		return "", nil
	case 1:
		return filepath.Join(dir, exact[0]), nil
	default:
		return "", fmt.Errorf("%s could each belong to it; keep one of them in %s, or begin the capture's name with its wavelength", format.Listed(exact), dir)
	}
}

// IsCompanionName reports whether a file is named like a calibration or a dark frame.
func IsCompanionName(path string) bool { return companionName.MatchString(filepath.Base(path)) }

// ReadCompanion reads a matrix for each pixel, or one for all as a 1×1 frame.
func ReadCompanion(path string, size format.Size, transpose bool) (*lupchipman.Frame, error) {
	var opened format.Files
	defer opened.Close()
	s, err := storedCompanion(&opened, path, size)
	if err != nil {
		return nil, format.Named(path, err)
	}
	if got := s.Size(); s.Frames != 1 || got != size && got != (format.Size{Height: 1, Width: 1}) {
		return nil, format.Named(path, fmt.Errorf("it has %s, but the capture is %v; use the files of the same camera", s.Dimensions(), size))
	}
	frame := new(lupchipman.Frame)
	if err := s.Read(frame, 0); err != nil {
		return nil, format.Named(path, err)
	}
	s.Order(true, transpose).Apply(frame)
	return frame, nil
}

func storedCompanion(opened *format.Files, path string, size format.Size) (*Image, error) {
	f, err := opened.Open(path)
	if err != nil {
		return nil, err
	}
	var a ndarray.Array
	switch {
	case f.Kind == format.COD && f.Size == pixelBytes:
		return storedCOD(f, format.Size{Height: 1, Width: 1})
	case f.Kind == format.COD:
		return storedCOD(f, size)
	case f.Kind == format.Text:
		grids, err := format.ParseTexts(f)
		if err != nil {
			return nil, err
		}
		a = grids[0]
	default:
		if a, err = f.Array(); err != nil {
			return nil, err
		}
	}
	var o Options
	switch {
	case slices.Equal(a.Shape, ndarray.Shape{4, 4}):
		a.Shape, o.Layout = ndarray.Shape{1, 1, 4, 4}, layoutHW44
	case a.Shape.Len() == 16 && slices.Contains(a.Shape, 16):
		a.Shape, o.Layout = ndarray.Shape{1, 1, 16}, layoutHW16
	case len(a.Shape) > 2 && slices.Equal(a.Shape[:2], ndarray.Shape{size.Height, size.Width}):
		o.Layout = map[int]Layout{3: layoutHW16, 4: layoutHW44}[len(a.Shape)]
	}
	return FromArray(a, f.Kind, o)
}
