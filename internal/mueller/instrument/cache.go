package instrument

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/format"
	"quasiview/internal/mueller/calibrate"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// Cache inverts a calibration once for all the captures that share it.
type Cache struct {
	pair, dark cached
	// Room for one frame at a time.
	peaks []float32
	group lupchipman.Frame
}

// cached is what was made from some files, ready for the kernels.
type cached struct {
	key                       string
	analyser, generator, dark cpu.Operand
	darkName                  string // of a calibration's own dark frame
	unsaid                    bool   // its order
	warnings                  []string
}

// Load returns the reducer of the 16 intensities at path. It adds the files that c names to files.
func (cache *Cache) Load(c Calibration, files *format.Files, path string, image *capture.Image, read capture.Options, o Options) (*Reducer, error) {
	paths := []string{c.Analyser, c.Generator, c.File}
	if c.References != "" {
		paths = Propose(c.References, capture.Wavelength(path)).Files()
		dark, _ := o.findDark(paths[0], true) // Calibrating reports it.
		paths = append(paths, dark)
	}
	way := fmt.Sprint(image.Size(), image.Layout, capture.Wavelength(path), read, o)
	key, err := files.Include(paths...)
	if key += way; err == nil && key != cache.pair.key {
		cache.pair, err = loadPair(c, path, image, read, o)
	}
	if err != nil {
		return nil, err
	}
	cache.pair.key = key
	if key, err = files.Include(c.Dark); err == nil && c.Dark != "" && key+way != cache.dark.key {
		var dark *lupchipman.Frame
		if dark, cache.dark.unsaid, err = image.ReadCompanion(c.Dark, capture.Dark, read); err == nil {
			cache.dark.key, cache.dark.dark = key+way, cpu.PerPixel(dark)
		}
	}
	pair := cache.pair
	if c.Dark != "" {
		pair.dark, pair.unsaid = cache.dark.dark, pair.unsaid || cache.dark.unsaid
	}
	c.Dark, c.PerPixel = cmp.Or(c.Dark, pair.darkName), !pair.analyser.IsUniform() || !pair.generator.IsUniform()
	return &Reducer{
		Calibration: c, OrderUnsaid: pair.unsaid, Warnings: pair.warnings, cache: cache,
		transform: cpu.Transform{Left: pair.analyser, Dark: pair.dark, Right: pair.generator},
	}, err
}

// loadPair reads or makes A and W, and inverts them.
func loadPair(c Calibration, path string, image *capture.Image, read capture.Options, o Options) (pair cached, err error) {
	s, source := new(Stored), cmp.Or(c.File, c.References)
	switch {
	case c.File != "":
		if s, err = readStored(c.File, path); err == nil && s.Analyser == nil {
			err = errors.New("it corrects a table of states, and the capture has none; put a states.csv beside it, or give --states FILE")
		}
	case c.References != "":
		var out *Outcome
		if out, err = Calibrate(context.Background(), Propose(c.References, capture.Wavelength(path)), read, o, func(float64) {}); err == nil {
			s, pair.unsaid, err = &out.Stored, out.AssumedOrder != "", out.Err()
		}
	default:
		var unsaid [2]bool
		if s.Analyser, unsaid[0], err = image.ReadCompanion(c.Analyser, capture.Analyser, read); err == nil {
			s.Generator, unsaid[1], err = image.ReadCompanion(c.Generator, capture.Generator, read)
		}
		pair.unsaid, s.Width, s.Height = unsaid[0] || unsaid[1], image.Width, image.Height
	}
	if err == nil && (s.Width != image.Width || s.Height != image.Height) {
		err = fmt.Errorf("it is for a size of %d×%d pixels, but the capture has %d×%d; calibrate with the same camera and binning", s.Height, s.Width, image.Height, image.Width)
	}
	if err == nil {
		err = cmp.Or(invert(cmp.Or(source, c.Analyser), s.Analyser), invert(cmp.Or(source, c.Generator), s.Generator))
	}
	if err != nil {
		return cached{}, format.Named(source, err)
	}
	pair.analyser, pair.generator, pair.dark = cpu.PerPixel(s.Analyser), cpu.PerPixel(s.Generator), cpu.Uniform(lupchipman.Matrix{})
	if pair.warnings = doubts(s.Report); s.Dark != nil && !o.NoDark {
		pair.dark, pair.darkName = cpu.PerPixel(s.Dark), source
	}
	return pair, nil
}

func doubts(r calibrate.Report) []string {
	if r.Verdict != calibrate.Doubtful {
		return nil
	}
	return []string{"its calibration is " + r.Summary()}
}

// invert inverts every matrix of the file at path, in place.
func invert(path string, frame *lupchipman.Frame) error {
	parallel.Ranges(frame.Pixels(), 4096, func(start, end int) {
		for p := start; p < end; p++ {
			frame.Set(p, calibrate.Inverse(frame.At(p)))
		}
	})
	if !slices.ContainsFunc(frame.Plane(0, 0), func(v float32) bool { return !math.IsNaN(float64(v)) }) {
		return format.Named(path, errors.New("the calibration matrix cannot be inverted; calibrate the instrument again"))
	}
	return nil
}
