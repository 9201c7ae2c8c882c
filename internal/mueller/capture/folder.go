package capture

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"quasiview/internal/format"
	"quasiview/internal/sys/atomicfile"
)

// hidden names belong to other programs, or to files still being written.
func hidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") }

// MayBeCapture reports whether IsCapture can hold for a file, by its name alone.
func MayBeCapture(path string) bool {
	kind := format.KindOf(path)
	return kind != format.Unknown && kind != format.Text && kind != format.PNG && !hidden(filepath.Base(path))
}

// IsCapture reports whether a file is a capture by itself. It goes by the name,
// unless that is one of a calibration, a reference or a dark frame: a specimen may
// be called a.npy too, and a damaged file must be reported, whatever it was.
func IsCapture(path string) bool {
	return MayBeCapture(path) && (!IsCompanionName(path) || !looksItsPart(path) || alone(path)) && !isCalibration(path)
}

// alone reports whether a companion's folder has nothing that it could belong to.
func alone(path string) bool {
	entries, _ := os.ReadDir(filepath.Dir(path)) // Opening the file reports that.
	return !slices.ContainsFunc(entries, func(e os.DirEntry) bool {
		return e.Name() != filepath.Base(path) && (e.IsDir() || format.KindOf(e.Name()) != format.Unknown)
	})
}

// Find lists the captures in and below dir, in natural order, except those in
// the folder skip, which may come into being meanwhile. A set of element files
// or of raw images is listed by its folder or, where that holds several, by its first file. A
// folder that cannot be read is listed too, so that opening it reports why.
func Find(dir, skip string) []string {
	return findIn(dir, func(folder string) []string {
		if atomicfile.SameFile(skip, folder) {
			return nil
		}
		return Find(folder, skip)
	})
}

// Neighbours lists a capture among the others in its folder, without searching below
// that. If the folder is one wavelength's, those of the other wavelengths count too.
func Neighbours(path string) []string {
	none := func(string) []string { return nil }
	dir := filepath.Dir(path)
	found := findIn(dir, func(folder string) []string {
		if set, _ := elementFiles(folder, ""); set != nil || LooseImages(folder) != nil { // Others are not captures by themselves.
			return []string{folder}
		}
		return nil
	})
	if wavelengthFolder.MatchString(filepath.Base(dir)) {
		found = append(found, findIn(filepath.Dir(dir), func(folder string) []string {
			if wavelengthFolder.MatchString(filepath.Base(folder)) {
				return findIn(folder, none)
			}
			return nil
		})...)
	}
	return slices.Compact(slices.SortedFunc(slices.Values(append(found, path)), NaturalCompare))
}

var wavelengthFolder = regexp.MustCompile(`^\d+ ?nm$`)

// findIn lists the captures in dir, with what below finds in each of its folders.
func findIn(dir string, below func(folder string) []string) []string {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return []string{dir}
	}
	var found []string
	sets, loose := elementSetsIn(entries), LooseImages(dir)
	if loose != nil {
		sets, found = nil, []string{dir}
	}
	for _, set := range sets {
		if len(sets) == 1 {
			found = append(found, dir)
		} else {
			found = append(found, filepath.Join(dir, set.key))
		}
	}
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if entry.IsDir() {
			if !hidden(entry.Name()) {
				found = append(found, below(path)...)
			}
		} else if findSet(sets, entry.Name()) == nil && !slices.Contains(loose, entry.Name()) && IsCapture(path) {
			found = append(found, path)
		}
	}
	slices.SortFunc(found, NaturalCompare)
	return found
}

// NaturalCompare orders names so that frame2 comes before frame10.
func NaturalCompare(a, b string) int {
	padded := func(name string) string {
		return digitRuns.ReplaceAllStringFunc(strings.ToLower(name), func(digits string) string {
			return strings.Repeat("0", max(0, 24-len(digits))) + digits
		})
	}
	return cmp.Or(cmp.Compare(padded(a), padded(b)), cmp.Compare(a, b))
}

// Resolve returns the capture at path, or a folder's numbered captures.
func Resolve(path, key string) ([]string, error) {
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		return []string{path}, err
	}
	if LooseImages(path) != nil {
		return []string{path}, nil
	} else if set, err := elementFiles(path, key); err != nil || set != nil {
		return []string{path}, err
	}
	found := Find(path, "")
	if len(found) == 0 {
		return nil, errors.New("the folder holds no capture; " + format.Advice)
	}
	var names []string
	for _, capture := range found {
		name, _ := filepath.Rel(path, capture) // Find began with path.
		names = append(names, name)
	}
	if !numbered(names) {
		return nil, &Unrelated{found, names}
	}
	return found, nil
}

// Unrelated is the error for a folder whose captures are not one sequence.
type Unrelated struct{ Paths, names []string }

func (u *Unrelated) Error() string {
	return fmt.Sprintf("the folder holds captures that are not numbered frames of one sequence (%s); open one of them, or use `quasiview batch`", format.Listed(u.names))
}

// numbered reports whether names differ in their numbers alone. Captures at
// different wavelengths are not frames.
func numbered(names []string) bool {
	pattern := func(name string) string {
		wavelength := ""
		if IsIntensityName(name) || len(digitRuns.FindAllString(filepath.Base(name), 2)) > 1 {
			wavelength = Wavelength(name)
		}
		for _, run := range digitRuns.FindAllStringIndex(name, -1) {
			if strings.HasPrefix(name[run[1]:], "nm") {
				wavelength += name[run[0]:run[1]]
			}
		}
		return wavelength + digitRuns.ReplaceAllString(name, "#")
	}
	first := pattern(names[0])
	return !slices.ContainsFunc(names, func(name string) bool { return pattern(name) != first })
}
