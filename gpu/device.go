package gpu

import (
	"path/filepath"
	"runtime"
)

// MainThread runs a function on the program's main thread and waits for it, as
// GLFW demands. It is for programs whose window toolkit has initialised GLFW.
// Where it is nil, Open and Close must be called on the main thread.
type MainThread func(func())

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
