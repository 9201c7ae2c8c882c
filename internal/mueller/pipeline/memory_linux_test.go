package pipeline

import (
	"path/filepath"
	"testing"

	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func TestWorkThatCannotFitIsRefusedOnOpening(t *testing.T) {
	path := testkit.WriteFrames(t, filepath.Join(t.TempDir(), "large.npy"), lupchipman.NewFrame(7, 5))
	opener := Opener{memo: new(memo), Options: Options{Budget: Budget{PerPixel: 1 << 45}}}
	for range 2 { // A refusal grants nothing.
		_, err := opener.Open(path)
		testkit.Fails(t, err, "large.npy", "GB of memory", "crop")
	}
}
