package pipeline

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"quasiview/internal/format"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/setting"
)

// Scale ties a capture to the world. What is not known is zero.
type Scale struct {
	PixelSize  float64 `json:"pixel_size,omitzero"` // in mm; a pixel's width
	Wavelength float64 `json:"wavelength,omitzero"` // in nm
	Aspect     float64 `json:"aspect,omitzero"`     // of ultrasound: a pixel's height over its width
}

func (s *Scale) settings() []setting.Setting {
	return []setting.Setting{
		{Name: "pixel-size", Label: "Pixel size (mm)", Value: setting.Number(&s.PixelSize, 0, 1e4, "a length in mm"),
			Usage: "the width of a pixel on the specimen, in `MM`, before any binning (default from TIFF tags)"},
		{Name: "wavelength", Label: "Wavelength (nm)", Value: setting.Number(&s.Wavelength, 0, 1e7, "a length in nm"),
			Usage: "that of the light, in `NM`, for retardance in nm (default from TIFF tags, or a name like 550_…)"},
	}
}

func (s *Scale) aspectSetting() setting.Setting {
	return setting.Setting{Name: "aspect", Label: "Pixel height over width", Value: setting.Number(&s.Aspect, 0, 100, "a ratio up to 100"),
		Usage: "for ultrasound, the `RATIO` of a pixel's height to its width (default 1)"}
}

// scaleOf is that of prepared frames: the user's word, or else the file's, or its name's.
func (o Options) scaleOf(found format.Info) Scale {
	named, _ := strconv.ParseFloat(capture.Wavelength(found.Path), 64) // It may have none.
	return Scale{
		PixelSize:  cmp.Or(o.Scale.PixelSize, found.Stated.PixelSize) * float64(max(o.Prepare.Bin, 1)),
		Wavelength: cmp.Or(o.Scale.Wavelength, found.Stated.Wavelength, named),
	}
}

// Describe is Unprepared with the scale in force for that file.
func (o Options) Describe(found format.Info) Info {
	o, _, _ = o.For(found.Path) // Opening it has reported a bad file of settings.
	info := Unprepared(found)
	o.Prepare.Bin = 1
	info.Scale, info.Aspect = o.scaleOf(found), o.Scale.Aspect
	return info
}

func (s Scale) describe() string {
	return strings.Join(slices.DeleteFunc([]string{
		when(s.PixelSize != 0, fmt.Sprintf("%.4g mm a pixel", s.PixelSize)), when(s.Wavelength != 0, fmt.Sprintf("%g nm", s.Wavelength)),
		when(s.Aspect != 0, fmt.Sprintf("pixels %g times as high as wide", s.Aspect)),
	}, func(part string) bool { return part == "" }), ", ")
}
