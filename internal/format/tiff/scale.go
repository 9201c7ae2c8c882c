package tiff

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"quasiview/internal/format/ndarray"
)

var (
	millimetres = map[string]float64{
		"nm": 1e-6, "µm": 1e-3, "μm": 1e-3, `\u00B5m`: 1e-3, "&#181;m": 1e-3, "um": 1e-3, "micron": 1e-3, "microns": 1e-3, "mm": 1, "cm": 10, "m": 1000, "inch": 25.4,
	}
	imageJUnit   = regexp.MustCompile(`(?m)^unit=(.*)$`)
	omeAttribute = regexp.MustCompile(`\b((?:PhysicalSize[XY]|E(?:mission|xcitation)Wavelength)(?:Unit)?)="([^"]*)"`)
)

// scale is what OME, ImageJ or the resolution says. Pixels that are not square have
// no size, and dots per inch are a printer's default, not a measurement.
func (p page) scale() (s ndarray.Scale) {
	text, ome := p.text(tagDescription, 1<<16), map[string]string{}
	for _, match := range slices.Backward(omeAttribute.FindAllSubmatch(text, 64)) {
		ome[string(match[1])] = string(match[2])
	}
	length := func(name, usualUnit string) float64 {
		v, _ := strconv.ParseFloat(ome[name], 64) // What is absent is zero.
		return v * millimetres[cmp.Or(ome[name+"Unit"], usualUnit)]
	}
	const centimetres = 3
	x, y, unit := length("PhysicalSizeX", "µm"), length("PhysicalSizeY", "µm"), 0.0
	if match := imageJUnit.FindSubmatch(text); match != nil {
		unit = millimetres[strings.TrimSpace(string(match[1]))]
	} else if p.value(tagResolutionUnit, 0) == centimetres {
		unit = millimetres["cm"]
	}
	if x == 0 {
		x, y = unit/p.rational(tagXResolution), unit/p.rational(tagYResolution)
	}
	if x > 0 && x < 1e4 && (y == 0 || math.Abs(y/x-1) < 0.01) {
		s.PixelSize = x
	}
	if nm := 1e6 * cmp.Or(length("EmissionWavelength", "nm"), length("ExcitationWavelength", "nm")); nm > 0 && nm < 1e7 {
		s.Wavelength = math.Round(1e6*nm) / 1e6
	}
	return s
}

func (d *directory) rational(t tag) float64 {
	data := d.raw(t, 1)
	if len(data) != 8 {
		return math.NaN()
	}
	return float64(d.number(data[:4])) / float64(d.number(data[4:]))
}
