package instrument

import (
	"cmp"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"quasiview/internal/format"
	"quasiview/internal/mueller/capture"
)

// Reference is a measurement of a known element, at its nominal angle.
type Reference struct {
	Angle float64
	Path  string
}

// Request names the measurements to calibrate from. Air alone, with a table of
// states, fits a rotating instrument.
type Request struct {
	Air        string
	Polarizers [2]Reference
	Retarder   Reference
	Dark       string
	Mirror     bool // in place of air, for a rotating instrument
}

var referenceName = regexp.MustCompile(`(?i)^(?:(\d{3})(?:nm)?_)?(?:(B0|air)|(P|polari[sz]er[_ ]?)(-?\d+(?:\.\d+)?)|(L|retarder[_ ]?)(-?\d+(?:\.\d+)?))\.[a-z]\w*$`)

// Propose finds references by their names: HORAO's, or like air, polarizer_90
// and retarder_30. Those of another wavelength are passed over.
func Propose(dir, wavelength string) (r Request) {
	entries, _ := os.ReadDir(dir) // What cannot be listed is missing.
	var polarizers []Reference
	for _, entry := range entries {
		match, path := referenceName.FindStringSubmatch(entry.Name()), filepath.Join(dir, entry.Name())
		if match == nil || format.KindOf(path) == format.Unknown || match[1] != "" && wavelength != "" && match[1] != wavelength ||
			match[1] == "" && len(match[3]+match[5]) == 1 { // P0 and P90 are also ages of mice.
			continue
		}
		wavelength = cmp.Or(wavelength, match[1])
		switch angle, _ := strconv.ParseFloat(match[4]+match[6], 64); {
		case match[2] != "":
			r.Air = path
		case match[3] != "":
			polarizers = append(polarizers, Reference{angle, path})
		case r.Retarder.Path == "":
			r.Retarder = Reference{angle, path}
		}
	}
	slices.SortFunc(polarizers, func(a, b Reference) int { return cmp.Compare(a.Angle, b.Angle) })
	if n := len(polarizers); n > 2 { // The one most nearly crossed with the first serves best.
		polarizers[1] = slices.MinFunc(polarizers[1:], func(a, b Reference) int {
			return cmp.Compare(math.Abs(a.Angle-polarizers[0].Angle-90), math.Abs(b.Angle-polarizers[0].Angle-90))
		})
	}
	copy(r.Polarizers[:], polarizers)
	return r
}

// InFolder is Propose for a folder that must hold one whole set, perhaps in a folder like 550nm.
func InFolder(dir string) (Request, error) {
	if !isFolder(dir) {
		return Request{}, fmt.Errorf("%s is not a folder; give the folder of the references, or name each with --air, --polarizer and --retarder", dir)
	}
	var airs []string
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() && name != "." && (strings.Contains(name, "/") || !strings.HasSuffix(name, "nm")) {
			return fs.SkipDir
		} else if match := referenceName.FindStringSubmatch(entry.Name()); match != nil && match[2] != "" {
			airs = append(airs, name)
		}
		return nil
	})
	if len(airs) > 1 {
		return Request{}, fmt.Errorf("%s holds several sets of references (%s); give the folder of one, or name each file with --air, --polarizer and --retarder", dir, format.Listed(airs))
	}
	air := filepath.Join(dir, append(airs, "air")[0])
	r := Propose(filepath.Dir(air), capture.Wavelength(air))
	if r.lacks() != "" {
		return r, fmt.Errorf("%s: %s is missing; add it, or name each file with --air, --polarizer and --retarder", dir, r.lacks())
	}
	return r, nil
}

// lacks names the first reference of the eigenvalue calibration that is missing, if any is.
func (r Request) lacks() string {
	names := []string{"air (550_B0 or air)", "a polariser (550_P0 or polarizer_0)", "a second polariser (550_P0 and 550_P90, or polarizer_0 and polarizer_90)", "the retarder (550_L30 or retarder_30)"}
	if i := slices.Index(r.Files()[:4], ""); i >= 0 {
		return names[i]
	}
	return ""
}

// Files lists the four references and the dark frame, each of which may be empty.
func (r Request) Files() []string {
	return []string{r.Air, r.Polarizers[0].Path, r.Polarizers[1].Path, r.Retarder.Path, r.Dark}
}
