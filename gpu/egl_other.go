//go:build cgo && !darwin && !linux

package gpu

import "errors"

func newEGLContext(int) (glContext, error) { return glContext{}, errors.ErrUnsupported }
