//go:build cgo && !nogl && !darwin && !linux

package gpu

import "errors"

func newEGLContext(int) (glContext, error) { return glContext{}, errors.ErrUnsupported }
