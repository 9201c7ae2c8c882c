package instrument

import (
	"fmt"
	"os"
	"path/filepath"

	"quasiview/internal/mueller/capture"
)

// Find names the files that calibrate the intensities at path.
func Find(path string, onDisk bool, o Options) (found Calibration, err error) {
	wavelength, dirs := capture.Wavelength(path), []string{o.Calibration}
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
		if found.Analyser, err = capture.Companion(dir, wavelength, "a"); err != nil {
			return found, err
		}
		if found.Generator, err = capture.Companion(dir, wavelength, "w"); err != nil {
			return found, err
		}
		if found.Analyser == "" || found.Generator == "" {
			continue
		}
		if !o.NoDark {
			found.Dark, err = capture.Companion(darkDir, wavelength, "bruit", "dark")
		}
		return found, err
	}
	wanted := "A.npy and W.npy"
	if wavelength != "" {
		wanted = fmt.Sprintf("%s_A.cod and %[1]s_W.cod, or %s", wavelength, wanted)
	}
	return found, &MissingCalibration{Wanted: wanted, Folder: o.Calibration}
}

// MissingCalibration is the error for raw intensities that cannot be calibrated.
type MissingCalibration struct{ Wanted, Folder string }

func (m *MissingCalibration) Error() string {
	if m.Folder != "" {
		return fmt.Sprintf("it holds raw intensities, but %s has no calibration for them (%s); correct --calibration", m.Folder, m.Wanted)
	}
	return fmt.Sprintf("it holds raw intensities, not Mueller matrices, and has no calibration beside it (%s); give their folder with --calibration DIR", m.Wanted)
}
