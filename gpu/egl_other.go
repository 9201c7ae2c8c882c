//go:build cgo && !darwin && !linux

package gpu

import "errors"

func newEGLContext() (glContext, error) { return glContext{}, errors.ErrUnsupported }
