package e2e

import (
	"os"
	"path/filepath"
	"testing"

	"quasiview/internal/testkit"
)

func TestTheGuideCalibratesFromAnotherFolder(t *testing.T) {
	const specimen = "550_Intensite.npy"
	d := newDesk(t)
	d.run(program, "phantom", "--raw", "-o", "references", "--size", "97x129")
	testkit.Must(t, os.Rename(filepath.Join(d.dir, "references", specimen), filepath.Join(d.dir, specimen)))
	v := d.open("quasiview", specimen)
	d.colourful(dialogArea)
	v.dialogAfter("mousemove 640 465 sleep 0.3 click 1") // Take them from a folder
	before := d.screen(dialogArea)
	v.enter("references")
	v.dialogSince(before)
	v.dialogAfter("key Return") // Go on, to the verdict
	v.answer("Return", "made.npz")
	v.window(specimen)
	d.colourful(leftPane)
	d.xdo("key ctrl+q")
	v.endsCleanly()
	d.run(program, "decompose", specimen, "--calibration", "made.npz", "-o", "maps.npz")
}
