package pipeline

import (
	"strings"
	"testing"

	"quasiview/internal/testkit"
)

// tifffile wrote the fixtures.
func TestTheScaleComesFromTheUserOrElseTheFile(t *testing.T) {
	for arguments, want := range map[string]Scale{
		"imagej.tif": {PixelSize: 0.025}, "centimetres.tif": {PixelSize: 0.025}, "550nm.ome.tif": {PixelSize: 0.025, Wavelength: 550}, "dpi.tif": {},
		"550nm.ome.tif bin=2 pixel-size=0.1 wavelength=630": {PixelSize: 0.2, Wavelength: 630},
	} {
		name, flags, _ := strings.Cut(arguments, " ")
		_, c := readFrame(t, "testdata/scaled/"+name, with(t, flags), 0)
		testkit.Near(t, arguments, c.Info.PixelSize, want.PixelSize, 1e-9)
		testkit.Near(t, arguments, c.Info.Wavelength, want.Wavelength, 0)
	}
}
