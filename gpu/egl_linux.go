//go:build cgo && !nogl

package gpu

/*
#cgo LDFLAGS: -ldl
#include <dlfcn.h>
#include <stdlib.h>

// EGL is loaded at run time, so that the program starts on machines without it.
static void *(*getProcAddress)(const char *);

enum {
	PLATFORM_DEVICE = 0x313F, PLATFORM_SURFACELESS = 0x31DD, OPENGL_API = 0x30A2, NONE = 0x3038,
	MAJOR_VERSION = 0x3098, MINOR_VERSION = 0x30FB, PROFILE_MASK = 0x30FD, CORE_PROFILE = 1,
};

static int loadEGL(void) {
	void *library = dlopen("libEGL.so.1", RTLD_NOW);
	getProcAddress = library ? dlsym(library, "eglGetProcAddress") : NULL;
	return getProcAddress && getProcAddress("eglGetPlatformDisplayEXT");
}

static void *procAddress(const char *name) { return getProcAddress(name); }

static int bindAPI(void) {
	unsigned (*bind)(unsigned) = getProcAddress("eglBindAPI");
	return bind(OPENGL_API);
}

static void *contextOn(unsigned platform, void *native, void **display) {
	void *(*getDisplay)(unsigned, void *, const int *) = getProcAddress("eglGetPlatformDisplayEXT");
	unsigned (*initialize)(void *, int *, int *) = getProcAddress("eglInitialize");
	void *(*create)(void *, void *, void *, const int *) = getProcAddress("eglCreateContext");
	const int attributes[] = {MAJOR_VERSION, 4, MINOR_VERSION, 3, PROFILE_MASK, CORE_PROFILE, NONE};
	*display = getDisplay(platform, native, NULL);
	if (!*display || !initialize(*display, NULL, NULL) || !bindAPI()) return NULL;
	return create(*display, NULL, NULL, attributes);
}

static int listDevices(void **devices, int room) {
	unsigned (*queryDevices)(int, void **, int *) = getProcAddress("eglQueryDevicesEXT");
	int count = 0;
	return queryDevices && queryDevices(room, devices, &count) ? count : 0;
}

static int makeCurrent(void *display, void *context) {
	unsigned (*make)(void *, void *, void *, void *) = getProcAddress("eglMakeCurrent");
	return bindAPI() && make(display, NULL, NULL, context);
}

static void destroyContext(void *display, void *context) {
	unsigned (*destroy)(void *, void *) = getProcAddress("eglDestroyContext");
	destroy(display, context);
}
*/
import "C"

import (
	"errors"
	"fmt"
	"sync"
	"unsafe"
)

// llvmpipe allocates the stack of each work group anew. glibc maps and unmaps a block
// that is larger than any it has seen freed, which can take three quarters of the time.
func init() { C.free(C.malloc(4 << 20)) }

var hasEGL = sync.OnceValue(func() bool { return C.loadEGL() != 0 })

// newEGLContext makes a context without a window or a display server.
func newEGLContext(device int) (glContext, error) {
	if !hasEGL() {
		return glContext{}, errors.New("libEGL is not installed")
	}
	devices := make([]unsafe.Pointer, 64) // Drivers list their GPUs before the software device.
	devices = devices[:C.listDevices(&devices[0], C.int(len(devices)))]
	if device >= len(devices) {
		return glContext{}, fmt.Errorf("QUASIVIEW_GL asks for EGL device %d, but they count from 0, and this machine has %d", device, len(devices))
	}
	var context unsafe.Pointer
	found := new(unsafe.Pointer)
	for i, d := range devices {
		if context == nil && (device == anyDevice || device == i) {
			context = C.contextOn(C.PLATFORM_DEVICE, d, found)
		}
	}
	if context == nil && device == anyDevice {
		context = C.contextOn(C.PLATFORM_SURFACELESS, nil, found)
	}
	display := *found
	if context == nil {
		return glContext{}, errors.New("EGL gives no OpenGL 4.3 context")
	}
	return glContext{
		name: "EGL",
		bind: func() error {
			if C.makeCurrent(display, context) == 0 {
				return errors.New("EGL cannot use a context without a surface")
			}
			return nil
		},
		release: func() {
			C.makeCurrent(display, nil)
			C.destroyContext(display, context)
		},
		functionsAddress: func(name string) unsafe.Pointer {
			text := C.CString(name)
			defer C.free(unsafe.Pointer(text))
			return C.procAddress(text)
		},
	}, nil
}
