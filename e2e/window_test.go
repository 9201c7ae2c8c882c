package e2e

import (
	"image"
	"strings"
	"syscall"
	"testing"

	"quasiview/internal/testkit"
)

var leftPane, rightPane = image.Rect(200, 220, 500, 420), image.Rect(830, 220, 1130, 420)

func TestSwitchingModelOnGLChangesOnlyTheModelsPane(t *testing.T) {
	for _, context := range []string{"egl", "glfw"} {
		t.Run(context, func(t *testing.T) {
			d := newDesk(t)
			d.env = append(d.env, "QUASIVIEW_GL="+context)
			d.run(program, "phantom", "-o", "small.npy", "--size", "97x129")
			if devices := d.run(program, "devices"); !strings.Contains(devices, "through "+strings.ToUpper(context)) {
				t.Fatalf("no %s context:\n%s", context, devices)
			}
			v := d.open("small.npy", "small.npy", "--engine", "gl", "--model", "exact")
			left, right := d.colourful(leftPane), d.colourful(rightPane)
			d.xdo("key 2")
			d.settled("analytic's picture", left)
			testkit.Near(t, "the change of the exact pane", differs(right, d.screen(rightPane)), 0, 0.01)
			if context == "egl" {
				d.xdo("key ctrl+q")
			} else {
				testkit.Must(t, v.cmd.Process.Signal(syscall.SIGINT))
			}
			v.endsCleanly()
		})
	}
}

func TestCommandsPrintNothingButTheirResult(t *testing.T) {
	if output := newDesk(t).run(program, "version"); !strings.HasPrefix(output, "quasiview ") || strings.Count(output, "\n") != 1 {
		t.Errorf("version printed %q", output)
	}
}
