package ui

import "testing"

func TestNothingIsQueuedOnStopping(t *testing.T) {
	for _, name := range []string{"HOME", "XDG_CONFIG_HOME"} {
		t.Setenv(name, t.TempDir())
	}
	hooks, has := newApp().Lifecycle().(interface{ OnStopped() func() })
	if !has {
		t.Fatal("Fyne stops in another way now; see whether newApp's precaution still holds")
	}
	if hooks.OnStopped() != nil {
		t.Error("Fyne has a hook to run on stopping, which can hang it")
	}
}
