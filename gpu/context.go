//go:build cgo && !darwin

package gpu

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"strings"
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

// thread is the goroutine that owns a context.
type thread struct {
	context glContext
	calls   chan func() error
	results chan error
}

func startThread(c glContext) (*thread, error) {
	t := &thread{context: c, calls: make(chan func() error), results: make(chan error)}
	go func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		for call := range t.calls {
			t.results <- call()
		}
	}()
	if err := errors.Join(t.do(c.bind), t.do(c.loadFunctions)); err != nil {
		t.stop()
		return nil, err
	}
	return t, nil
}

func (t *thread) do(call func() error) error {
	t.calls <- call
	return <-t.results
}

func (t *thread) stop() {
	_ = t.do(func() error {
		t.context.unbind()
		return nil
	})
	close(t.calls)
	t.context.destroy()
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

var softwareRenderer = regexp.MustCompile(`(?i)llvmpipe|softpipe|swiftshader|software|basic render|\bswr\b`)

func queryInfo(contextName string) Info {
	text := func(name uint32) string { return gl.GoStr(gl.GetString(name)) }
	info := Info{
		Vendor: text(gl.VENDOR), Renderer: text(gl.RENDERER), Version: text(gl.VERSION), GLSL: text(gl.SHADING_LANGUAGE_VERSION), Context: contextName,
	}
	info.Software = softwareRenderer.MatchString(info.Renderer)
	gl.GetInteger64v(gl.MAX_SHADER_STORAGE_BLOCK_SIZE, &info.MaxBuffer)
	return info
}

// check turns GL's error flag into an error.
func check() error {
	switch code := gl.GetError(); code {
	case gl.NO_ERROR:
		return nil
	case gl.OUT_OF_MEMORY:
		return errors.New("the GPU is out of memory")
	default:
		return fmt.Errorf("OpenGL error 0x%x", code)
	}
}

func compile(source string) (uint32, error) {
	text, free := gl.Strs(source + "\x00")
	defer free()
	program := gl.CreateShaderProgramv(gl.COMPUTE_SHADER, 1, text)
	var linked int32
	gl.GetProgramiv(program, gl.LINK_STATUS, &linked)
	if linked == gl.TRUE {
		return program, nil
	}
	log, length := make([]byte, 1024), int32(0)
	gl.GetProgramInfoLog(program, int32(len(log)), &length, &log[0])
	gl.DeleteProgram(program)
	return 0, fmt.Errorf("the driver rejected the shader: %s", strings.TrimSpace(string(log[:length])))
}
