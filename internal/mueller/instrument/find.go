package instrument

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"quasiview/internal/mueller/capture"
)

// Find names the files that calibrate the intensities at path.
func Find(path string, onDisk bool, o Options) (found Calibration, err error) {
	var dirs, darkDirs []string
	wavelength := capture.Wavelength(path)
	if o.Calibration != "" {
		dirs = slices.DeleteFunc([]string{filepath.Join(o.Calibration, wavelength+"nm")}, func(dir string) bool { return !isFolder(dir) })
		dirs = append(dirs, o.Calibration)
	}
	if onDisk {
		if darkDirs = []string{filepath.Dir(path)}; isFolder(path) {
			darkDirs = []string{path}
		}
		if dirs == nil {
			dirs = darkDirs
		}
	}
	for _, dir := range dirs {
		if found.Analyser, err = capture.Companion(dir, path, capture.Analyser); err != nil {
			return found, err
		}
		if found.Generator, err = capture.Companion(dir, path, capture.Generator); err != nil {
			return found, err
		}
		if found.Analyser == "" || found.Generator == "" {
			continue
		}
		if !o.NoDark {
			found.Dark, err = findDark(path, slices.Concat(darkDirs, dirs))
		}
		return found, err
	}
	wanted := "A.npy and W.npy"
	if wavelength != "" {
		wanted = fmt.Sprintf("%s_A.cod and %[1]s_W.cod, or %s", wavelength, wanted)
	}
	return found, &MissingCalibration{Wanted: wanted, Folder: o.Calibration}
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// findDark returns the dark frame in the first of the folders that has one.
func findDark(path string, dirs []string) (string, error) {
	roles := []capture.Role{capture.Dark}
	if strings.Contains(strings.ToLower(filepath.Base(path)), "_aligned") {
		roles = []capture.Role{capture.AlignedDark, capture.Dark}
	}
	for _, dir := range slices.Compact(dirs) {
		for _, role := range roles {
			if dark, err := capture.Companion(dir, path, role); dark != "" || err != nil {
				return dark, err
			}
		}
	}
	return "", nil
}

// MissingCalibration is the error for raw intensities that cannot be calibrated.
type MissingCalibration struct{ Wanted, Folder string }

func (m *MissingCalibration) Error() string {
	if m.Folder != "" {
		return fmt.Sprintf("it holds raw intensities, but %s has no calibration for them (%s); correct --calibration", m.Folder, m.Wanted)
	}
	return fmt.Sprintf("it holds raw intensities, not Mueller matrices, and has no calibration beside it (%s); give their folder with --calibration DIR", m.Wanted)
}
