//go:build cgo && !darwin

package gpu

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// glContext is an OpenGL 4.3 core context that is current on no thread yet.
type glContext struct {
	name             string
	bind             func() error // on the owning thread
	unbind           func()       // on the owning thread
	destroy          func()       // on the thread that made it
	functionsAddress func(name string) unsafe.Pointer
}

func newContext(main MainThread) (glContext, error) {
	switch forced := os.Getenv("QUASIVIEW_GL"); forced {
	case "egl":
		return newEGLContext()
	case "glfw":
		return newWindowContext(main)
	case "":
	default:
		return glContext{}, fmt.Errorf("QUASIVIEW_GL=%s is neither egl nor glfw", forced)
	}
	c, eglErr := newEGLContext()
	if eglErr == nil {
		return c, nil
	}
	c, err := newWindowContext(main)
	if err != nil && !errors.Is(eglErr, errors.ErrUnsupported) {
		err = fmt.Errorf("%w, and %w", eglErr, err)
	}
	return c, err
}

// The bindings keep one set of function pointers for all contexts.
var functions struct {
	sync.Mutex
	loaded bool
}

func (c glContext) loadFunctions() error {
	functions.Lock()
	defer functions.Unlock()
	if !functions.loaded {
		if err := gl.InitWithProcAddrFunc(c.functionsAddress); err != nil {
			return fmt.Errorf("the driver lacks %w", err)
		}
		functions.loaded = true
	}
	return nil
}
