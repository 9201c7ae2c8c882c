//go:build cgo && !nogl && !darwin

package gpu

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"

	"github.com/go-gl/glfw/v3.3/glfw"
)

// newWindowContext makes a hidden window for the sake of its context.
func newWindowContext(main MainThread) (glContext, error) {
	if runtime.GOOS == "linux" && os.Getenv("DISPLAY") == "" {
		return glContext{}, errors.New("there is no display for a GLFW window")
	}
	if main == nil {
		main = func(call func()) { call() }
	}
	var (
		window *glfw.Window
		err    error
	)
	main(func() { window, err = hiddenWindow() })
	if window == nil {
		return glContext{}, fmt.Errorf("GLFW gives no OpenGL 4.3 context (%w)", cmp.Or(err, errors.ErrUnsupported))
	}
	return glContext{
		name: "GLFW",
		bind: func() error {
			window.MakeContextCurrent()
			return nil
		},
		release:          glfw.DetachCurrentContext,
		closeWindow:      func() { main(window.Destroy) },
		functionsAddress: glfw.GetProcAddress,
	}, nil
}

func hiddenWindow() (window *glfw.Window, err error) {
	// The bindings panic where GLFW could not reach the display.
	defer func() {
		if cause := recover(); cause != nil {
			window, err = nil, fmt.Errorf("%v", cause)
		}
	}()
	if err := glfw.Init(); err != nil { // It does nothing where a toolkit has done so.
		return nil, err
	}
	// Hints are global, and the toolkit's windows must not inherit these.
	glfw.DefaultWindowHints()
	defer glfw.DefaultWindowHints()
	glfw.WindowHint(glfw.Visible, glfw.False)
	glfw.WindowHint(glfw.ContextVersionMajor, 4)
	glfw.WindowHint(glfw.ContextVersionMinor, 3)
	glfw.WindowHint(glfw.OpenGLProfile, glfw.OpenGLCoreProfile)
	return glfw.CreateWindow(1, 1, "quasiview compute", nil, nil)
}
