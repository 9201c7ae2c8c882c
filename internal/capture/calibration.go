package capture

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"quasiview/internal/cpu"
	"quasiview/internal/ndarray"
	"quasiview/internal/parallel"
	"quasiview/lupchipman"
)

// cachedCalibration is the last calibration that an Opener inverted.
type cachedCalibration struct {
	key                 string
	analyser, generator cpu.Operand
	darkKey             string
	dark                cpu.Operand
}

func (c *Capture) calibrate(path string, onDisk bool) error {
	o, cache := c.opener.Options, &c.opener.cached
	found, err := findCalibration(path, onDisk, o)
	if err != nil {
		return err
	}
	size := Size{c.Info.Height, c.Info.Width}
	key, err := c.identify(size, found.Analyser, found.Generator)
	if err != nil {
		return err
	}
	if key != cache.key {
		cache.key = ""
		if cache.analyser, err = loadInverse(found.Analyser, size, o.Transpose); err != nil {
			return err
		}
		if cache.generator, err = loadInverse(found.Generator, size, o.Transpose); err != nil {
			return err
		}
		cache.key = key
	}
	if key, err = c.identify(size, found.Dark); err != nil {
		return err
	}
	if key != cache.darkKey {
		dark := lupchipman.NewFrame(1, 1)
		if found.Dark != "" {
			if dark, err = loadCompanion(found.Dark, size, o.Transpose); err != nil {
				return err
			}
		}
		cache.darkKey, cache.dark = key, cpu.PerPixel(dark)
	}
	found.PerPixel = !cache.analyser.IsUniform() || !cache.generator.IsUniform()
	found.Saturation = saturation(c.stored.kind, size, o.Saturation)
	c.Info.Calibration = found
	c.calibration = &cpu.Transform{Left: cache.analyser, Dark: cache.dark, Right: cache.generator, Saturation: float32(found.Saturation)}
	return nil
}

// identify counts files among the capture's, and returns a key that changes with them.
func (c *Capture) identify(size Size, paths ...string) (string, error) {
	before := len(c.files.stamps)
	for _, path := range paths {
		if path != "" {
			info, err := os.Stat(path)
			if err != nil {
				return "", err
			}
			c.files.note(path, info)
		}
	}
	return fmt.Sprint(size, c.opener.Transpose, paths, string(c.files.stamps[before:])), nil
}

// saturation is zero where it cannot be known.
func saturation(kind ndarray.DType, size Size, given float64) float64 {
	full := math.Inf(1)
	if bits, whole := map[ndarray.Kind]int{ndarray.Uint: 8 * kind.Size, ndarray.Int: 8*kind.Size - 1}[kind.Kind]; whole {
		full = math.Ldexp(1, bits) - 1
	}
	switch camera, known := cameras[size]; {
	case given != 0:
		return given
	case known:
		return min(camera, full)
	case kind.Size <= 2 && kind.Kind != ndarray.Float:
		return full
	default:
		return 0
	}
}

// loadCompanion reads a matrix for each pixel, or one for all as a 1×1 frame.
func loadCompanion(path string, size Size, transpose bool) (*lupchipman.Frame, error) {
	var opened files
	defer opened.close()
	s, err := storedCompanion(&opened, path, size)
	if err != nil {
		return nil, named(path, err)
	}
	if got := (Size{s.info.Height, s.info.Width}); s.info.Frames != 1 || got != size && got != (Size{1, 1}) {
		return nil, named(path, fmt.Errorf("it has %s, but the capture is %v; use the files of the same camera", s.info.Dimensions(), size))
	}
	frame := new(lupchipman.Frame)
	if err := s.read(frame, 0); err != nil {
		return nil, named(path, err)
	}
	s.order(true, transpose).apply(frame)
	return frame, nil
}

func storedCompanion(opened *files, path string, size Size) (*stored, error) {
	f, err := opened.add(path)
	if err != nil {
		return nil, err
	}
	var a ndarray.Array
	switch {
	case f.format == codFormat && f.size == pixelBytes:
		return storedCOD(f, Size{1, 1})
	case f.format == codFormat:
		return storedCOD(f, size)
	case f.format == textFormat:
		grids, err := parseTexts([]file{f}, []string{path})
		if err != nil {
			return nil, err
		}
		a = gridArray(grids[0])
	default:
		if a, err = f.array(); err != nil {
			return nil, err
		}
	}
	var o Options
	switch {
	case slices.Equal(a.Shape, ndarray.Shape{4, 4}):
		a.Shape, o.Layout = ndarray.Shape{1, 1, 4, 4}, layoutHW44
	case a.Shape.Len() == 16 && slices.Contains(a.Shape, 16):
		a.Shape, o.Layout = ndarray.Shape{1, 1, 16}, layoutHW16
	case len(a.Shape) > 2 && slices.Equal(a.Shape[:2], ndarray.Shape{size.Height, size.Width}):
		o.Layout = map[int]Layout{3: layoutHW16, 4: layoutHW44}[len(a.Shape)]
	}
	return storedArray(a, f.format.String(), o)
}

func loadInverse(path string, size Size, transpose bool) (cpu.Operand, error) {
	frame, err := loadCompanion(path, size, transpose)
	if err != nil {
		return cpu.Operand{}, err
	}
	parallel.Ranges(frame.Pixels(), 4096, func(start, end int) {
		for p := start; p < end; p++ {
			frame.Set(p, inverse(frame.At(p)))
		}
	})
	if !slices.ContainsFunc(frame.Plane(0, 0), func(v float32) bool { return !math.IsNaN(float64(v)) }) {
		return cpu.Operand{}, named(path, errors.New("the calibration matrix cannot be inverted; calibrate the instrument again"))
	}
	return cpu.PerPixel(frame), nil
}
