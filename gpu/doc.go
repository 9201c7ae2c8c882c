// Package gpu is the gl engine: OpenGL 4.3 compute shaders, with the frame, the
// weights and the maps in shader storage buffers.
//
// One locked goroutine owns the context and runs closures; nothing else knows
// about threads. Callers stop waiting for it when they are cancelled, or with
// ErrStalled. On Linux the context comes from EGL, which needs no display, or
// else from a hidden GLFW window, as on Windows. QUASIVIEW_GL=egl or glfw forces
// one, and egl:N takes EGL's device N. macOS has no compute shaders, and builds
// without cgo have no GL; there, Open fails and says so.
package gpu
