// Command library is package polarimetry as a C shared library, for the Python package alone.
//
// Each call answers with a reply in JSON, which the caller frees. A job is an open
// capture or a decomposer. Its arrays wait on this side until they are copied out.
package main

// #include <stdint.h>
// #include <stdlib.h>
import "C"

import (
	"encoding/json"
	"fmt"
	"runtime/cgo"
	"unsafe"

	"quasiview/polarimetry"
)

func main() {}

type reply struct {
	Job      cgo.Handle `json:"job"`
	Frames   int        `json:"frames"`
	Arrays   []array    `json:"arrays,omitempty"`
	Warnings []string   `json:"warnings,omitempty"`
	Error    string     `json:"error,omitempty"`
}

// answer turns a panic into an error, since one that left Go would end the interpreter.
func answer(call func() (reply, error)) (text *C.char) {
	var r reply
	defer func() {
		if cause := recover(); cause != nil {
			r = reply{Error: fmt.Sprintf("internal error: %v; please report it, with the call that you made", cause)}
		}
		encoded, _ := json.Marshal(r) // Every field is plain.
		text = C.CString(string(encoded))
	}()
	r, err := call()
	if err != nil {
		r = reply{Error: err.Error()}
	}
	return nil
}

func jobOf(handle C.uintptr_t) *job { return cgo.Handle(handle).Value().(*job) }

// quasiviewStart opens the capture at path, or a decomposer if that is null.
//
//export quasiviewStart
func quasiviewStart(path, flagsJSON *C.char) *C.char {
	return answer(func() (r reply, err error) {
		var flags polarimetry.Flags
		if err := json.Unmarshal([]byte(C.GoString(flagsJSON)), &flags); err != nil {
			return r, err
		}
		j := new(job)
		if path == nil {
			j.decomposer, err = polarimetry.NewDecomposer(flags)
		} else if j.capture, err = polarimetry.Open(C.GoString(path), flags); err == nil {
			r.Frames = j.capture.Frames
		}
		if err == nil {
			r.Job = cgo.NewHandle(j)
		}
		return r, err
	})
}

//export quasiviewRead
func quasiviewRead(handle C.uintptr_t, frame C.size_t) *C.char {
	return answer(func() (reply, error) { return jobOf(handle).read(int(frame)) })
}

//export quasiviewDecompose
func quasiviewDecompose(handle C.uintptr_t, values unsafe.Pointer, width, height C.size_t) *C.char {
	return answer(func() (reply, error) {
		return jobOf(handle).decompose(unsafe.Slice((*float32)(values), 16*width*height), int(width), int(height))
	})
}

// quasiviewCopy copies the arrays of the last reply, each to its own address.
//
//export quasiviewCopy
func quasiviewCopy(handle C.uintptr_t, addresses *unsafe.Pointer) *C.char {
	return answer(func() (reply, error) {
		j := jobOf(handle)
		return reply{}, j.copyTo(unsafe.Slice(addresses, len(j.arrays)))
	})
}

//export quasiviewEnd
func quasiviewEnd(handle C.uintptr_t) *C.char {
	return answer(func() (reply, error) {
		jobOf(handle).close()
		cgo.Handle(handle).Delete()
		return reply{}, nil
	})
}

//export quasiviewFree
func quasiviewFree(text *C.char) { C.free(unsafe.Pointer(text)) }
