// Package oserror words the system's errors for messages that name the file themselves.
package oserror

import (
	"errors"
	"io/fs"
	"strings"
)

// Cause returns an error's text without the operation and the path, and without
// the full stop that Windows ends it with.
func Cause(err error) string {
	if system, ok := errors.AsType[*fs.PathError](err); ok {
		err = system.Err
	}
	return strings.TrimSuffix(err.Error(), ".")
}
