package instrument

import (
	"testing"

	"quasiview/internal/mueller/capture"
	"quasiview/internal/testkit"
)

// BenchmarkCalibrate includes reading the references, of 400×400 pixels.
func BenchmarkCalibrate(b *testing.B) {
	request, err := InFolder(testkit.Measured(b, "references"))
	testkit.Must(b, err)
	for b.Loop() {
		out, err := Calibrate(b.Context(), request, capture.Options{}, Options{}, func(float64) {})
		testkit.Must(b, err)
		testkit.Must(b, out.Err())
	}
}
