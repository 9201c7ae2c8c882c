//go:build !cgo || nogl || darwin

package gpu

import (
	"context"
	"errors"

	"quasiview/internal/linalg/gemm"
	"quasiview/lupchipman"
)

var errUnavailable = errors.New("this build has no OpenGL compute (it is static, for Python or for macOS)")

// Engine cannot be opened in this build.
type Engine struct{ info Info }

// Open fails in this build.
func Open(MainThread) (*Engine, error) { return nil, errUnavailable }

// OpenContext fails in this build.
func OpenContext(context.Context, MainThread) (*Engine, error) { return nil, errUnavailable }

// Decompose fails in this build.
func (*Engine) Decompose(context.Context, *lupchipman.Result, *lupchipman.Frame, lupchipman.Options) error {
	return errUnavailable
}

// Close does nothing in this build.
func (*Engine) Close() {}

// MulAdd fails in this build.
func (*Engine) MulAdd(_, _, _ gemm.Matrix[float64]) error { return errUnavailable }
