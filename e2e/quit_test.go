package e2e

import (
	"image"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"quasiview/internal/testkit"
)

// Every tenth quit ends a visit to a watched folder. The others come as soon as
// there is a window, while the viewer is at its busiest.
func TestSoakOfQuitting(t *testing.T) {
	quits := 4
	if text := os.Getenv("QUASIVIEW_QUITS"); text != "" {
		var err error
		quits, err = strconv.Atoi(text)
		testkit.Must(t, err)
	}
	d := newDesk(t)
	testkit.Must(t, os.Mkdir(filepath.Join(d.dir, "feed"), 0o700))
	d.run(program, "phantom", "-o", "feed/small.npy", "--size", "97x129")
	for i := range quits {
		testkit.Must(t, os.RemoveAll(filepath.Join(d.dir, ".config")))
		if i%10 == 0 {
			quitAfterAVisit(d, "table"+strconv.Itoa(i)+".csv")
			continue
		}
		v := d.open("small.npy", "feed/small.npy")
		if i%2 == 0 {
			testkit.Must(t, v.cmd.Process.Signal(syscall.SIGTERM))
		} else {
			d.xdo("key ctrl+q")
		}
		v.endsCleanly()
	}
}

func quitAfterAVisit(d *desk, table string) {
	v := d.open("feed", "--watch", "feed", "--theatre")
	picture := d.colourful(leftPane)
	d.xdo("key Escape")
	picture = d.settled("the workbench", picture)
	d.xdo("key r")
	d.settled("the panel", picture)
	v.drag(image.Pt(150, 250), image.Pt(300, 350))
	v.answer("ctrl+shift+s", table)
	v.file(table)
	v.dialogAfter("key ctrl+q")
	d.xdo("key Tab Tab space") // Discard them
	v.endsCleanly()
}
