// Package instrument reduces a polarimeter's raw intensities to Mueller matrices.
package instrument

import (
	"fmt"
	"math"

	"quasiview/internal/mueller/setting"
)

// Options describe the instrument, as far as the files beside a capture do not.
type Options struct {
	Calibration string  // a folder, in place of the capture's own
	States      string  // a table, in place of the states.csv beside the images
	Letters     string  // which arm the first letter of a name like HV.tif stands for
	NoDark      bool    // leaves a dark frame unsubtracted
	Saturation  float64 // the raw value at which the camera clips
}

// Settings lists the options.
func (o *Options) Settings() []setting.Setting {
	return []setting.Setting{
		{Name: "calibration", Label: "Choose a calibration folder…", Value: setting.Path{Word: setting.Word{To: &o.Calibration}},
			Usage: "the `DIR` with A and W for raw intensities (default beside the capture)"},
		{Name: "states", Value: setting.Path{Word: setting.Word{To: &o.States}},
			Usage: "the `FILE` with the state of each raw image (default states.csv beside them)"},
		setting.Choice(&o.Letters, "first-letter", "the arm that the first letter of a name like HV.tif stands for", []string{"generator", "analyzer"}),
		{Name: "no-dark", Label: "Do not subtract the dark frame", Value: setting.Switch{To: &o.NoDark},
			Usage: "do not subtract the dark frame, which matches the MM.npz of HORAO's mmpt"},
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
