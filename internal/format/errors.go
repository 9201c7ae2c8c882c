package format

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"quasiview/internal/sys/atomicfile"
)

// fileError is an error that names its file.
type fileError struct {
	path string
	err  error
}

func (e fileError) Error() string { return e.path + ": " + e.err.Error() }

func (e fileError) Unwrap() error { return e.err }

// Named makes an error name a file, unless it names one already.
func Named(path string, err error) error {
	if _, done := errors.AsType[fileError](err); done || err == nil {
		return err
	}
	if system, ok := errors.AsType[*fs.PathError](err); ok {
		return fileError{system.Path, errors.New(atomicfile.Cause(err) + "; check the name and the permissions")}
	}
	return fileError{path, err}
}

// Ambiguity is the error for a capture that can be read in several ways.
type Ambiguity struct {
	Question string
	Setting  string // the name of the flag that settles it
	Choices  []string
}

func (a *Ambiguity) Error() string {
	return fmt.Sprintf("%s; give --%s with one of: %s", a.Question, a.Setting, Listed(a.Choices))
}

// Listed joins the first few names.
func Listed(names []string) string {
	const most = 8
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
