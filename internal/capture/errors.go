package capture

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"quasiview/internal/oserror"
)

// fileError is an error that names its file.
type fileError struct {
	path string
	err  error
}

func (e fileError) Error() string { return e.path + ": " + e.err.Error() }

func (e fileError) Unwrap() error { return e.err }

// named makes an error name a file, unless it names one already.
func named(path string, err error) error {
	if _, done := errors.AsType[fileError](err); done || err == nil {
		return err
	}
	if system, ok := errors.AsType[*fs.PathError](err); ok {
		return fileError{system.Path, errors.New(oserror.Cause(err) + "; check the name and the permissions")}
	}
	return fileError{path, err}
}

// Ambiguity is the error for a capture that can be read in several ways.
type Ambiguity struct {
	Question string
	Flag     string // that settles it
	Choices  []string
	// Settle returns the options with one of the choices made.
	Settle func(o Options, choice string) (Options, error)
}

func (a *Ambiguity) Error() string {
	return fmt.Sprintf("%s; give %s with one of: %s", a.Question, a.Flag, listed(a.Choices))
}

func whichKey(question string, keys []string) *Ambiguity {
	return &Ambiguity{question, "--key", keys, func(o Options, key string) (Options, error) {
		o.Key = key
		return o, nil
	}}
}

// listed joins the first few names.
func listed(names []string) string {
	const most = 8
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// MissingCalibration is the error for raw intensities that cannot be calibrated.
type MissingCalibration struct{ Wanted, Folder string }

func (m *MissingCalibration) Error() string {
	if m.Folder != "" {
		return fmt.Sprintf("it holds raw intensities, but %s has no calibration for them (%s); correct --calibration", m.Folder, m.Wanted)
	}
	return fmt.Sprintf("it holds raw intensities, not Mueller matrices, and has no calibration beside it (%s); give their folder with --calibration DIR", m.Wanted)
}
