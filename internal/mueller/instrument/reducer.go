package instrument

import (
	"cmp"
	"fmt"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/format"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/sys/isa"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

// Cache inverts a calibration once for all the captures that share it.
type Cache struct {
	analyser, generator, dark operand
	peaks                     []float32
}

// operand is a companion file, ready for the kernels.
type operand struct {
	cpu.Operand
	key    string
	unsaid bool
}

func (op *operand) load(path string, inverted bool, files *format.Files, image *capture.Image, o capture.Options) error {
	key, err := files.Include(path)
	if key += fmt.Sprint(image.Size(), image.Layout, o); err != nil || key == op.key {
		return err
	}
	frame, unsaid := lupchipman.NewFrame(1, 1), false
	if path != "" {
		frame, unsaid, err = image.ReadCompanion(path, o)
	}
	if err == nil && inverted {
		err = invert(path, frame)
	}
	if err == nil {
		*op = operand{cpu.PerPixel(frame), key, unsaid}
	}
	return err
}

// Reducer turns one capture's intensities into matrices.
type Reducer struct {
	Calibration
	// OrderUnsaid says that nothing tells the order of a calibration's 16 values.
	OrderUnsaid bool
	// Clipped is the level at which the values turned out to pile up, if they did.
	Clipped float64

	cache     *Cache
	transform cpu.Transform
	given     bool // the saturation level, by the user
}

// Load reads the files that c names, and adds them to files.
func (cache *Cache) Load(c Calibration, files *format.Files, image *capture.Image, o capture.Options) (*Reducer, error) {
	a, w, dark := &cache.analyser, &cache.generator, &cache.dark
	if err := cmp.Or(a.load(c.Analyser, true, files, image, o), w.load(c.Generator, true, files, image, o), dark.load(c.Dark, false, files, image, o)); err != nil {
		return nil, err
	}
	c.PerPixel = !a.IsUniform() || !w.IsUniform()
	return &Reducer{
		Calibration: c, OrderUnsaid: a.unsaid || w.unsaid || dark.unsaid, cache: cache, given: c.Saturation != 0,
		transform: cpu.Transform{Left: a.Operand, Dark: dark.Operand, Right: w.Operand},
	}, nil
}

// Apply reduces a frame in place, and marks its saturated pixels.
func (r *Reducer) Apply(f *lupchipman.Frame) {
	set, _ := isa.Choose() // Opening an engine reports a bad choice.
	r.cache.peaks = memory.Resized(r.cache.peaks, f.Pixels())
	r.transform.Peaks = r.cache.peaks
	r.transform.Apply(set, f)
	r.markSaturated(f, r.cache.peaks)
}

// markSaturated takes the greatest intensity of each pixel.
func (r *Reducer) markSaturated(f *lupchipman.Frame, peaks []float32) {
	if !r.given {
		if level := clippingLevel(peaks); level != 0 && (r.Saturation == 0 || level < r.Saturation) {
			r.Clipped, r.Saturation = level, level
		}
	}
	if r.Saturation == 0 {
		return
	}
	if len(f.Saturated) == 0 {
		f.Saturated = memory.Resized(f.Saturated, len(peaks))
		clear(f.Saturated)
	}
	for p, peak := range peaks {
		if peak >= float32(r.Saturation) {
			f.Saturated[p] = true
		}
	}
}

// clippingLevel is the greatest value, if that is the top of a camera's range and
// more pixels have it than chance would give. Otherwise it is zero.
func clippingLevel(peaks []float32) float64 {
	top := float32(0)
	for _, peak := range peaks {
		if peak > top {
			top = peak
		}
	}
	// 8 to 16 bits, and 10, 12 or 14 moved to the top of 16.
	step := map[float32]float32{255: 1, 1023: 1, 4095: 1, 16383: 1, 65535: 1, 65472: 64, 65520: 16, 65532: 4}[top]
	if step == 0 {
		return 0
	}
	at, below := 0, 0
	for _, peak := range peaks {
		if peak == top {
			at++
		} else if peak >= top-4*step {
			below++
		}
	}
	if at < 2 || at <= below/2 {
		return 0
	}
	return float64(top)
}
