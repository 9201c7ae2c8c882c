package capture

import (
	"fmt"
	"strings"
)

// Info says what was found and how it is read. Results record it.
type Info struct {
	Path   string `json:"path"`
	Format string `json:"format"`
	Key    string `json:"key,omitempty"`
	Stored string `json:"stored,omitempty"` // the type and shape in the file
	Layout Layout `json:"layout,omitempty"`
	Order  Order  `json:"order,omitempty"`
	// The size is that of the frames as they are read, after binning.
	Width  int `json:"width"`
	Height int `json:"height"`
	Frames int `json:"frames"`

	Calibration Calibration `json:"calibration,omitzero"` // zero unless the capture is raw

	Mirror        bool    `json:"mirror"`
	AzimuthOffset float64 `json:"azimuth_offset"`
	Bin           int     `json:"bin"`

	// Stamp changes with the size or the time of any file that is read.
	Stamp string `json:"stamp,omitempty"`
}

// Calibration says how raw intensities I become M = A⁻¹·(I − dark)·W⁻¹.
type Calibration struct {
	Analyser   string  `json:"A"`
	Generator  string  `json:"W"`
	PerPixel   bool    `json:"per_pixel"`
	Dark       string  `json:"dark"` // empty if none is subtracted
	Saturation float64 `json:"saturation"`
}

// IsRaw reports whether the file holds intensities, not matrices.
func (i Info) IsRaw() bool { return i.Calibration.Analyser != "" }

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

// Conventions lists the instrument conventions that are applied.
func (i Info) Conventions() []string {
	var applied []string
	if i.Mirror {
		applied = append(applied, "mirrored")
	}
	if i.AzimuthOffset != 0 {
		applied = append(applied, fmt.Sprintf("azimuth offset %g°", i.AzimuthOffset))
	}
	if i.Bin > 1 {
		applied = append(applied, fmt.Sprintf("binned %d×%[1]d", i.Bin))
	}
	return applied
}

// Dimensions gives the frames and the pixels, as height × width.
func (i Info) Dimensions() string {
	if i.Frames <= 1 {
		return fmt.Sprintf("%d×%d pixels", i.Height, i.Width)
	}
	return fmt.Sprintf("%d frames of %d×%d pixels", i.Frames, i.Height, i.Width)
}

// Fact is one line of a description.
type Fact struct{ Name, Value string }

// Facts describes the capture to a person.
func (i Info) Facts() []Fact {
	all := []Fact{
		{"format", i.Format}, {"key", i.Key}, {"stored as", i.Stored}, {"layout", string(i.Layout)},
		{"order", i.Order.explained()}, {"size", i.Dimensions()}, {"conventions", strings.Join(i.Conventions(), ", ")},
	}
	if i.IsRaw() {
		all = append(all, Fact{"calibration", i.Calibration.String()})
	}
	var facts []Fact
	for _, f := range all {
		if f.Value != "" {
			facts = append(facts, f)
		}
	}
	return facts
}
