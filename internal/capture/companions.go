package capture

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	// companionName matches the files that go with raw intensities, and gives
	// their wavelength and their role.
	companionName     = regexp.MustCompile(`(?i)^(?:(\d{3})(?:nm)?_)?(A|W|Bruit|dark)\.(?:cod|npy|txt|csv|dat|tiff?)$`)
	leadingWavelength = regexp.MustCompile(`^([3-9]\d\d)(?:nm)?_\D`)
	folderWavelength  = regexp.MustCompile(`^(\d{3})nm$`)
)

func isIntensityName(path string) bool {
	return strings.Contains(strings.ToLower(filepath.Base(path)), "intensite")
}

// wavelengthOf is in nm, from a name like 550_Intensite.cod or a folder like
// 550nm. It is empty if neither says.
func wavelengthOf(path string) string {
	if match := leadingWavelength.FindStringSubmatch(filepath.Base(path)); match != nil {
		return match[1]
	}
	absolute, _ := filepath.Abs(path) // Without it, the folder merely goes unseen.
	if match := folderWavelength.FindStringSubmatch(filepath.Base(filepath.Dir(absolute))); match != nil {
		return match[1]
	}
	return ""
}

// companion finds in dir the file with one of the roles, for a wavelength. A
// file that names another wavelength is never used. It returns "" for none.
func companion(dir, wavelength string, roles ...string) (string, error) {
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
		return "", fmt.Errorf("%s could each belong to it; keep one of them in %s, or begin the capture's name with its wavelength", listed(exact), dir)
	}
}

// findCalibration names the files that calibrate the intensities at path.
func findCalibration(path string, onDisk bool, o Options) (found Calibration, err error) {
	wavelength, dirs := wavelengthOf(path), []string{o.Calibration}
	if nested := filepath.Join(o.Calibration, wavelength+"nm"); o.Calibration == "" {
		dirs = nil
	} else if info, err := os.Stat(nested); err == nil && info.IsDir() {
		dirs = []string{nested, o.Calibration}
	}
	darkDir := o.Calibration
	if onDisk {
		darkDir = filepath.Dir(path)
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			darkDir = path
		}
		if dirs == nil {
			dirs = []string{darkDir}
		}
	}
	for _, dir := range dirs {
		if found.Analyser, err = companion(dir, wavelength, "a"); err != nil {
			return found, err
		}
		if found.Generator, err = companion(dir, wavelength, "w"); err != nil {
			return found, err
		}
		if found.Analyser == "" || found.Generator == "" {
			continue
		}
		if !o.NoDark {
			found.Dark, err = companion(darkDir, wavelength, "bruit", "dark")
		}
		return found, err
	}
	wanted := "A.npy and W.npy"
	if wavelength != "" {
		wanted = fmt.Sprintf("%s_A.cod and %[1]s_W.cod, or %s", wavelength, wanted)
	}
	return found, &MissingCalibration{Wanted: wanted, Folder: o.Calibration}
}
