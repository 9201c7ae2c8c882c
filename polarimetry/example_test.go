package polarimetry_test

import (
	"context"
	"fmt"
	"log"

	"quasiview/lupchipman"
	"quasiview/polarimetry"
)

func Example() {
	capture, err := polarimetry.Open("testdata/plate.txt", polarimetry.Flags{"order": "row"})
	if err != nil {
		log.Fatal(err)
	}
	decomposer, err := polarimetry.NewDecomposer(polarimetry.Flags{"maps": "entropy"})
	if err != nil {
		log.Fatal(err)
	}
	frame, err := capture.Read(0)
	if err != nil {
		log.Fatal(err)
	}
	maps, err := decomposer.Decompose(context.Background(), frame)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("retardance %.0f°, entropy %.2f\n", maps.Plane(lupchipman.Retardance)[0], maps.Extra["entropy"][0])
	decomposer.Close()
	capture.Close()
	// Output: retardance 90°, entropy 0.77
}
