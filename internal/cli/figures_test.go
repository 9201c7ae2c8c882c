package cli

import (
	"bytes"
	"image/png"
	"os"
	"strings"
	"testing"

	"quasiview/internal/testkit"
)

func TestFiguresRecordTheirSizeOnPaper(t *testing.T) {
	inFolder(t)
	for name, want := range map[string]string{
		"view.png": "pHYs\x00\x00\x2e\x23\x00\x00\x2e\x23\x01", // 11811 to the metre
		"view.svg": `width="180mm"`,
		"view.pdf": "/MediaBox [0 0 510.24 ",
	} {
		succeeds(t, "in.npy --width 180mm --dpi 300 --png "+name)
		file, err := os.ReadFile(name)
		if testkit.Must(t, err); !bytes.Contains(file, []byte(want)) {
			t.Errorf("%s lacks %q", name, want)
		}
		if picture, err := png.Decode(bytes.NewReader(file)); name == "view.png" && (err != nil || picture.Bounds().Dx() != 2126) {
			t.Errorf("%s is not 2126 pixels wide: %v", name, err)
		}
	}
	for flags, want := range map[string]string{
		"--width 180mm": "--png", "--png x.png --width 3pt": "mm, cm, in or px", "--png x.png --width 9000mm": "pixels wide", "--png x.png --dpi 0": "from 30",
	} {
		if status, _, message := run("compare in.npy " + flags); status != 2 || !strings.Contains(message, want) {
			t.Errorf("%s: status %d, %s", flags, status, message)
		}
	}
}
