//go:build cgo

package main

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"unsafe"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
	"quasiview/polarimetry"
)

// job has a capture or a decomposer.
type job struct {
	capture    *polarimetry.Capture
	decomposer *polarimetry.Decomposer
	arrays     []array
}

// array is one frame's share of what Python returns.
type array struct {
	Key   string        `json:"key"`
	Type  string        `json:"type"`  // NumPy's name
	Shape ndarray.Shape `json:"shape"` // height, width, and those of a pixel's values

	planes []byte
}

func (j *job) addFloats(key string, planes []float32, shape ...int) {
	if len(planes) > 0 {
		j.arrays = append(j.arrays, array{key, "float32", shape, ndarray.Bytes(planes)})
	}
}

func (j *job) read(index int) (reply, error) {
	f, err := j.capture.Read(index)
	if err != nil {
		return reply{}, err
	}
	prepare.BlankExcluded(f)
	j.arrays = nil
	j.addFloats("mueller", f.Data, f.Height, f.Width, 4, 4)
	return reply{Arrays: j.arrays, Warnings: j.capture.Warnings()}, nil
}

func (j *job) decompose(values []float32, width, height int) (reply, error) {
	r, err := j.decomposer.DecomposePixels(context.Background(), values, width, height)
	if err != nil {
		return reply{}, err
	}
	j.arrays, height, width = nil, r.Height, r.Width
	for _, m := range lupchipman.Maps() {
		j.addFloats(m.String(), r.Plane(m), height, width)
	}
	for _, key := range slices.Sorted(maps.Keys(r.Extra)) {
		j.addFloats(key, r.Extra[key], height, width)
	}
	j.arrays = append(j.arrays, array{"valid", "bool", ndarray.Shape{height, width}, ndarray.Bytes(r.Valid)})
	j.addFloats("retarder", r.Retarder, height, width, 3, 3)
	j.addFloats("X", r.X, height, width, 3, 3)
	j.addFloats("D", r.D, height, width, 3)
	j.addFloats("Y", r.Y, height, width, 3, 3)
	return reply{Arrays: j.arrays, Warnings: r.Warnings}, nil
}

func (j *job) copyTo(addresses []unsafe.Pointer) error {
	return parallel.Try(len(j.arrays), func(i int) error {
		a := j.arrays[i]
		dst := unsafe.Slice((*byte)(addresses[i]), len(a.planes))
		if len(a.Shape) > 2 {
			return ndarray.Interleave(bytes.NewBuffer(dst[:0]), a.planes, a.Shape[2:].Len())
		}
		copy(dst, a.planes)
		return nil
	})
}

func (j *job) close() {
	if j.capture != nil {
		j.capture.Close()
	} else {
		j.decomposer.Close()
	}
}
