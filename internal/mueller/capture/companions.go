package capture

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/sys/atomicfile"
	"quasiview/lupchipman"
)

var (
	// companionName matches the files that go with raw intensities, and gives
	// their wavelength and their role.
	companionName     = regexp.MustCompile(`(?i)^(?:(\d{3})(?:nm)?_)?(A|W|Bruit|Bruit_aligned|dark(?:[-_ ]?(?:frame|image))?|B0|P0|P90|L30)\.\w+$`)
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

// Role is what a file does for raw intensities.
type Role string

// The roles, as HORAO names them. The others are references, such as air.
const (
	Analyser    Role = "a"
	Generator   Role = "w"
	Dark        Role = "bruit"
	AlignedDark Role = "bruit_aligned"
)

// roleOf goes by a file's name, and is empty for any other file. A reference
// needs its wavelength, since P0 and P90 are also ages of mice.
func roleOf(path string) (role Role, wavelength string) {
	match := companionName.FindStringSubmatch(filepath.Base(path))
	switch {
	case match == nil || format.KindOf(path) == format.Unknown || match[1] == "" && strings.HasSuffix(match[2], "0"):
		return "", ""
	case strings.HasPrefix(strings.ToLower(match[2]), "dark"):
		return Dark, match[1]
	default:
		return Role(strings.ToLower(match[2])), match[1]
	}
}

// Companion finds in dir the file with a role, for the capture at path. A file
// that names another wavelength is never used. It returns "" for none.
func Companion(dir, path string, role Role) (string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return "", err
	}
	var exact, general []string
	wavelength := Wavelength(path)
	for _, entry := range entries {
		switch has, named := roleOf(entry.Name()); {
		case has != role || atomicfile.SameFile(path, filepath.Join(dir, entry.Name())):
		case named == wavelength:
			exact = append(exact, entry.Name())
		case named == "" || wavelength == "":
			general = append(general, entry.Name())
		}
	}
	if len(exact) == 0 {
		exact = general
	}
	if len(exact) > 1 { // A specimen or a result may be called a.npz.
		exact = slices.DeleteFunc(exact, func(name string) bool { return !looksItsPart(filepath.Join(dir, name)) })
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

// looksItsPart reports whether a file with a companion's name can be one: it is
// whole, and holds no specimen. A and W have negative elements, unlike intensities.
func looksItsPart(path string) bool {
	var (
		opened format.Files
		frame  lupchipman.Frame
	)
	defer opened.Close()
	role, _ := roleOf(path)
	s, err := openCompanion(&opened, path, role, format.Size{})
	if ambiguity, is := errors.AsType[*format.Ambiguity](err); is && ambiguity.Setting == "size" {
		return true // It cannot be told without the capture.
	} else if err != nil || s.Probe(&frame) != nil {
		return false
	}
	look := Inspect(&frame)
	return look.Physical <= 0.5 && (look.Positive <= 0.5 || role != Analyser && role != Generator)
}

// IsCompanionName reports whether a file is named like a calibration, a reference or a dark frame.
func IsCompanionName(path string) bool {
	role, _ := roleOf(path)
	return role != ""
}

// ReadCompanion reads a matrix for each of the image's pixels, or one for all as
// a 1×1 frame, and reports whether it leaves its order unsaid. Named rows and columns
// are never transposed, but in a dark frame that has them just as the image has.
func (s *Image) ReadCompanion(path string, role Role, o Options) (frame *lupchipman.Frame, unsaid bool, err error) {
	var opened format.Files
	defer opened.Close()
	c, err := openCompanion(&opened, path, role, s.Size())
	if err != nil {
		return nil, false, format.Named(path, err)
	}
	if got := c.Size(); c.Frames != 1 || got != s.Size() && got != (format.Size{Height: 1, Width: 1}) {
		return nil, false, format.Named(path, fmt.Errorf("it has %s, but the capture is %v; use the files of the same camera", c.Dimensions(), s.Size()))
	}
	frame = new(lupchipman.Frame)
	if err := c.Probe(frame); err != nil {
		return nil, false, format.Named(path, err)
	}
	if c.evidence.named && (role == Analyser || role == Generator || !s.evidence.named) {
		o.Transpose = false
	}
	reading := c.Reading(true, o)
	reading.Order.Apply(frame)
	return frame, reading.Unsaid, nil
}

// openCompanion takes the capture's size, if that is known, to settle doubts.
func openCompanion(opened *format.Files, path string, role Role, size format.Size) (*Image, error) {
	f, err := opened.Open(path)
	if err != nil {
		return nil, err
	}
	var arrays []ndarray.Array
	switch {
	case f.Kind == format.COD && f.Size == pixelBytes:
		return storedCOD(f, format.Size{Height: 1, Width: 1})
	case f.Kind == format.COD || f.Kind == format.CMMI:
		return FromFile(f, Options{Size: size})
	case f.Kind == format.Text:
		arrays, _, err = format.ParseTexts(f)
	default:
		arrays, err = f.Arrays()
	}
	if err != nil {
		return nil, err
	}
	if len(arrays) > 1 { // Its notes, such as an exposure time, are single values.
		arrays = slices.DeleteFunc(arrays, func(a ndarray.Array) bool { return !format.IsReal(a) || a.Shape.Len() < 16 })
	}
	if len(arrays) != 1 {
		return storedVariables(arrays, f.Kind, Options{})
	}
	a, o := arrays[0], Options{}
	switch {
	case slices.Equal(a.Shape, ndarray.Shape{4, 4}):
		a.Shape, o.Layout = ndarray.Shape{1, 1, 4, 4}, layoutHW44
	case a.Shape.Len() == 16 && slices.Contains(a.Shape, 16):
		a.Shape, o.Layout = ndarray.Shape{1, 1, 16}, layoutHW16
	case len(a.Shape) > 2 && slices.Equal(a.Shape[:2], ndarray.Shape{size.Height, size.Width}):
		o.Layout = map[int]Layout{3: layoutHW16, 4: layoutHW44}[len(a.Shape)]
	case len(a.Shape) <= 2 && (role == Dark || role == AlignedDark): // one image, or one value, for every state
		a.Shape = slices.Concat(ndarray.Shape{1, 1}, a.Shape)[len(a.Shape):]
		return storedPlane(a, f.Kind)
	}
	return FromArray(a, f.Kind, o)
}

// isCalibration reports whether a file is one that `quasiview calibrate` wrote.
func isCalibration(path string) bool {
	if format.KindOf(path) != format.NPZ {
		return false
	}
	var opened format.Files
	defer opened.Close()
	f, err := opened.Open(path)
	if err != nil {
		return false
	}
	arrays, _ := f.Arrays() // Opening it says what is wrong.
	return holdsCalibration(arrays)
}

// CalibrationFormat is the format that a calibration's meta names.
const CalibrationFormat = "quasiview-calibration"

func holdsCalibration(arrays []ndarray.Array) bool {
	meta, found := format.FindArray(arrays, "meta")
	if !found || meta.Type.Kind != ndarray.Text {
		return false
	}
	text, _ := npy.Text(meta)
	return strings.HasPrefix(text, `{"format":"`+CalibrationFormat)
}
