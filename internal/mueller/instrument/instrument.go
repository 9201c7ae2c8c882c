// Package instrument reduces a polarimeter's raw intensities to Mueller matrices.
package instrument

import (
	"fmt"
	"math"
	"path/filepath"

	"quasiview/internal/mueller/setting"
)

// Options describe the instrument, as far as the files beside a capture do not.
type Options struct {
	Calibration string  // a folder in place of the capture's own, or a file from calibrate
	States      string  // a table, in place of the states.csv beside the images
	Letters     string  // which arm the first letter of a name like HV.tif stands for
	NoDark      bool    // leaves a dark frame unsubtracted
	Saturation  float64 // the raw value at which the camera clips
}

// Settings lists the options.
func (o *Options) Settings() []setting.Setting {
	return []setting.Setting{
		{Name: "calibration", Value: setting.Path{Word: setting.Word{To: &o.Calibration}},
			Usage: "the `FILE` from calibrate, or the folder with A and W, for raw intensities (default beside the capture)"},
		{Name: "states", Value: setting.Path{Word: setting.Word{To: &o.States}},
			Usage: "the `FILE` with the state of each raw image (default states.csv beside them)"},
		setting.Choice(&o.Letters, "first-letter", "the arm that the first letter of a name like HV.tif stands for", []string{"generator", "analyzer"}),
		{Name: "no-dark", Label: "Do not subtract the dark frame", Value: setting.Switch{To: &o.NoDark},
			Usage: "do not subtract the dark frame, which matches the MM.npz of HORAO's mmpt"},
		{Name: "saturation", Label: "Saturation level", Value: setting.Number(&o.Saturation, 0, math.MaxFloat32, "a positive number"),
			Usage: "the raw `VALUE` from which a pixel is invalid (default by camera)"},
	}
}

// Calibration says how raw intensities become matrices: as M = A⁻¹·(I − dark)·W⁻¹,
// or by least squares over a table of states.
type Calibration struct {
	// A and W come from these two, or from File, or else from References.
	Analyser   string  `json:"A"`
	Generator  string  `json:"W"`
	File       string  `json:"file,omitzero"`       // from calibrate; it may also correct States
	References string  `json:"references,omitzero"` // a folder
	States     string  `json:"states,omitzero"`     // the table, or what stands for one
	PerPixel   bool    `json:"per_pixel"`
	Dark       string  `json:"dark"` // empty if none is subtracted
	Saturation float64 `json:"saturation"`
}

// Describe names what the calibration comes from, with each path as name gives it.
func (c Calibration) Describe(name func(path string) string) string {
	switch {
	case c.States != "" && c.File != "":
		return fmt.Sprintf("the states of %s, corrected by %s", name(c.States), name(c.File))
	case c.States != "":
		return "the states of " + name(c.States)
	case c.File != "":
		return name(c.File)
	case c.References != "":
		return "the references in " + name(c.References)
	default:
		return name(c.Analyser) + " and " + name(c.Generator)
	}
}

func (c Calibration) String() string {
	kind, dark, clipping := " (one pair of matrices)", "no dark frame", "no saturation level known"
	if c.PerPixel {
		kind = " (per pixel)"
	} else if c.States != "" {
		kind = ""
	}
	if c.Dark != "" {
		dark = "dark frame " + c.Dark
	}
	if c.Saturation != 0 {
		clipping = fmt.Sprintf("saturated from %g", c.Saturation)
	}
	return fmt.Sprintf("%s%s; %s; %s", c.Describe(filepath.Clean), kind, dark, clipping)
}
