// Package instrument reduces a polarimeter's raw intensities to Mueller matrices.
package instrument

import (
	"fmt"
	"math"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/format"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/setting"
	"quasiview/lupchipman"
)

// Options describe the instrument, as far as the files beside a capture do not.
type Options struct {
	Calibration string  // a folder, in place of the capture's own
	NoDark      bool    // leaves a dark frame unsubtracted
	Saturation  float64 // the raw value at which the camera clips
}

// Settings lists the options.
func (o *Options) Settings() []setting.Setting {
	return []setting.Setting{
		{Name: "calibration", Label: "Choose a calibration folder…", Value: setting.Path{Word: setting.Word{To: &o.Calibration}},
			Usage: "the `DIR` with A and W for raw intensities (default beside the capture)"},
		{Name: "no-dark", Label: "Do not subtract the dark frame", Value: setting.Switch{To: &o.NoDark},
			Usage: "do not subtract the dark frame beside raw intensities"},
		{Name: "saturation", Value: setting.Number(&o.Saturation, 0, math.MaxFloat32, "a positive number"),
			Usage: "the raw `VALUE` from which a pixel is invalid (default by camera)"},
	}
}

// Calibration says how raw intensities I become M = A⁻¹·(I − dark)·W⁻¹.
type Calibration struct {
	Analyser   string  `json:"A"`
	Generator  string  `json:"W"`
	PerPixel   bool    `json:"per_pixel"`
	Dark       string  `json:"dark"` // empty if none is subtracted
	Saturation float64 `json:"saturation"`
}

func (c Calibration) String() string {
	kind, dark, clipping := "one pair of matrices", "no dark frame", "no saturation level known"
	if c.PerPixel {
		kind = "per pixel"
	}
	if c.Dark != "" {
		dark = "dark frame " + c.Dark
	}
	if c.Saturation != 0 {
		clipping = fmt.Sprintf("saturated from %g", c.Saturation)
	}
	return fmt.Sprintf("%s and %s (%s); %s; %s", c.Analyser, c.Generator, kind, dark, clipping)
}

// Cache inverts a calibration once for all the captures that share it.
type Cache struct {
	key, darkKey              string
	analyser, generator, dark cpu.Operand
}

// Load returns the transform of the files that c names, which it adds to files.
// It fills in c.PerPixel.
func (cache *Cache) Load(c *Calibration, files *format.Files, size format.Size, transpose bool) (*cpu.Transform, error) {
	key, err := files.Include(c.Analyser, c.Generator)
	if err != nil {
		return nil, err
	}
	if key += fmt.Sprint(size, transpose); key != cache.key {
		cache.key = ""
		if cache.analyser, err = loadInverse(c.Analyser, size, transpose); err != nil {
			return nil, err
		}
		if cache.generator, err = loadInverse(c.Generator, size, transpose); err != nil {
			return nil, err
		}
		cache.key = key
	}
	if key, err = files.Include(c.Dark); err != nil {
		return nil, err
	}
	if key += fmt.Sprint(size, transpose); key != cache.darkKey {
		dark := lupchipman.NewFrame(1, 1)
		if c.Dark != "" {
			if dark, err = capture.ReadCompanion(c.Dark, size, transpose); err != nil {
				return nil, err
			}
		}
		cache.darkKey, cache.dark = key, cpu.PerPixel(dark)
	}
	c.PerPixel = !cache.analyser.IsUniform() || !cache.generator.IsUniform()
	return &cpu.Transform{Left: cache.analyser, Dark: cache.dark, Right: cache.generator, Saturation: float32(c.Saturation)}, nil
}
