package instrument

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"quasiview/internal/mueller/capture"
)

// Find names the files that calibrate the 16 intensities at path.
func Find(path string, onDisk bool, o Options) (found Calibration, err error) {
	wavelength, dirs := capture.Wavelength(path), o.folders(path)
	if o.Calibration != "" && !isFolder(o.Calibration) {
		found.File = o.Calibration
	} else if dirs == nil && onDisk {
		dirs = []string{capture.FolderOf(path)}
	}
	for _, dir := range dirs {
		a, errA := capture.Companion(dir, path, capture.Analyser)
		w, errW := capture.Companion(dir, path, capture.Generator)
		if err := cmp.Or(errA, errW); err != nil {
			return found, err
		} else if a != "" && w != "" {
			found.Analyser, found.Generator = a, w
			break
		}
	}
	missing := &MissingCalibration{Wanted: "A.npy and W.npy", Folder: o.Calibration}
	for _, dir := range dirs {
		if request := Propose(dir, wavelength); found == (Calibration{}) && request.lacks() == "" {
			found.References = dir
		} else if request.Air != "" || request.Retarder.Path != "" {
			missing.Lacking = request.lacks()
		}
	}
	if found == (Calibration{}) {
		if wavelength != "" {
			missing.Wanted = fmt.Sprintf("%s_A.cod and %[1]s_W.cod, or %s", wavelength, missing.Wanted)
		}
		return found, missing
	}
	found.Dark, err = o.findDark(path, onDisk)
	return found, err
}

// folders are those of --calibration, if it names one: first that of the capture's wavelength.
func (o Options) folders(path string) []string {
	if o.Calibration == "" {
		return nil
	}
	return slices.DeleteFunc([]string{filepath.Join(o.Calibration, capture.Wavelength(path)+"nm"), o.Calibration}, func(dir string) bool { return !isFolder(dir) })
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// findDark returns the dark frame beside a capture, or else in the calibration's folder.
func (o Options) findDark(path string, onDisk bool) (string, error) {
	dirs := o.folders(path)
	if o.NoDark {
		return "", nil
	} else if onDisk {
		dirs = slices.Insert(dirs, 0, capture.FolderOf(path))
	}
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
type MissingCalibration struct {
	Wanted, Folder string
	Lacking        string // of an incomplete set of references
}

func (m *MissingCalibration) Error() string {
	if m.Lacking != "" {
		return fmt.Sprintf("it holds raw intensities, but among their references %s is missing; add it, or give a finished calibration with --calibration", m.Lacking)
	} else if m.Folder != "" {
		return fmt.Sprintf("it holds raw intensities, but %s has no calibration for them (%s); correct --calibration", m.Folder, m.Wanted)
	}
	return fmt.Sprintf("it holds raw intensities, not Mueller matrices, and has no calibration beside it (%s); give one with --calibration, or make one with `quasiview calibrate`", m.Wanted)
}
