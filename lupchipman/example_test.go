package lupchipman_test

import (
	"fmt"

	"quasiview/lupchipman"
)

func ExampleMatrix_Decompose() {
	tissue := lupchipman.Depolarizer(0.2, 0.2, 0.05).Mul(lupchipman.LinearRetarder(30, 25))
	for _, m := range []lupchipman.Matrix{tissue, tissue.Rotated(45), tissue.Flipped()} {
		p, _ := m.Decompose(lupchipman.Options{})
		fmt.Printf("azimuth %.0f°, retardance %.0f°, depolarisation %.2f, valid %v\n",
			p.Value(lupchipman.Azimuth), p.Value(lupchipman.LinearRetardance), p.Value(lupchipman.Depolarization), p.Valid)
	}
	// Output:
	// azimuth 30°, retardance 25°, depolarisation 0.85, valid true
	// azimuth 75°, retardance 25°, depolarisation 0.85, valid true
	// azimuth 150°, retardance 25°, depolarisation 0.85, valid true
}

// The textbook quarter-wave plate with its fast axis along x has an azimuth of 90°.
func Example_convention() {
	plate := lupchipman.Matrix{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 0, 1}, {0, 0, -1, 0}}
	p, _ := plate.Decompose(lupchipman.Options{})
	fmt.Printf("%.0f° %.0f°\n", p.Value(lupchipman.Azimuth), p.Value(lupchipman.Retardance))
	// Output: 90° 90°
}
