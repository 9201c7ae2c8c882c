package gpu

import (
	"errors"
	"path/filepath"
	"runtime"
)

// ErrStalled says that a call to the driver did not return. The engine is of no
// more use then.
var ErrStalled = errors.New("the OpenGL driver has not answered for a minute")

// MainThread runs a function on the program's main thread and waits for it, as
// GLFW demands. Where it is nil, Open and Close must be called on the main thread.
type MainThread func(func())

// ServeMainThread runs work on another goroutine, and meanwhile serves as its
// MainThread. It is for programs without a window toolkit that use an engine
// off the main thread, and must be called on that thread.
func ServeMainThread(work func(MainThread) error) error {
	var (
		calls = make(chan func())
		err   error
		cause any
	)
	go func() {
		defer close(calls)
		defer func() { cause = recover() }()
		err = work(func(call func()) {
			done := make(chan struct{})
			calls <- func() {
				defer close(done)
				call()
			}
			<-done
		})
	}()
	for call := range calls {
		call()
	}
	if cause != nil {
		panic(cause) // where the caller can recover from it
	}
	return err
}

// HardwareLikely reports whether the machine may have a GPU. It is far quicker
// than loading a driver to find that it renders in software.
func HardwareLikely() bool {
	if runtime.GOOS != "linux" {
		return runtime.GOOS != "darwin"
	}
	for _, pattern := range []string{"/dev/dri/renderD*", "/dev/nvidia[0-9]*", "/dev/dxg"} {
		if found, _ := filepath.Glob(pattern); len(found) > 0 {
			return true
		}
	}
	return false
}

// Info describes a GL context.
type Info struct {
	Vendor   string `json:"vendor"`
	Renderer string `json:"renderer"`
	Version  string `json:"version"`
	GLSL     string `json:"glsl"`
	Context  string `json:"context"` // EGL or GLFW
	Software bool   `json:"software"`
	// MaxBuffer is the size of the largest storage buffer, in bytes.
	MaxBuffer int64 `json:"max_buffer_bytes"`
}

// Info describes the engine's context.
func (e *Engine) Info() Info { return e.info }

// Device names the renderer, and says if it is not a GPU.
func (e *Engine) Device() string {
	if e.info.Software {
		return e.info.Renderer + ", software GL"
	}
	return e.info.Renderer
}
