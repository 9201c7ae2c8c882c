//go:build cgo && !nogl && !darwin

package gpu

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// glContext is an OpenGL 4.3 core context that is current on no thread yet.
type glContext struct {
	name             string
	bind             func() error // on the owning thread
	release          func()       // on the owning thread
	closeWindow      func()       // if there is one, on the thread that made it
	functionsAddress func(name string) unsafe.Pointer
}

// anyDevice is the first EGL device that gives a context.
const anyDevice = -1

// createContext follows QUASIVIEW_GL, or else tries EGL and then a window.
func (e *Engine) createContext(ctx context.Context, main MainThread) error {
	egl := func(device int) error {
		return e.do(ctx, func() (err error) {
			e.context, err = newEGLContext(device)
			return err
		})
	}
	window := func() (err error) {
		e.context, err = newWindowContext(main)
		return err
	}
	switch forced := os.Getenv("QUASIVIEW_GL"); forced {
	case "egl":
		return egl(anyDevice)
	case "glfw":
		return window()
	case "":
	default:
		number, isEGL := strings.CutPrefix(forced, "egl:")
		device, err := strconv.ParseUint(number, 10, 16)
		if !isEGL || err != nil {
			return fmt.Errorf("QUASIVIEW_GL=%s is neither egl, egl:N with a device's number, nor glfw", forced)
		}
		return egl(int(device))
	}
	eglErr := egl(anyDevice)
	if eglErr == nil || e.thread.busy || ctx.Err() != nil {
		return eglErr
	}
	err := window()
	if err != nil && !errors.Is(eglErr, errors.ErrUnsupported) {
		err = fmt.Errorf("%w, and %w", eglErr, err)
	}
	return err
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
