package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// choice is a drop-down list of typed values.
type choice[T comparable] struct {
	*widget.Select
	values []T
}

// newChoice calls chosen only for the user's own selections.
func newChoice[T comparable](values []T, label func(T) string, chosen func(T)) choice[T] {
	c := choice[T]{widget.NewSelect(nil, nil), values}
	for _, v := range values {
		c.Options = append(c.Options, label(v))
		if len(label(v)) > len(c.PlaceHolder) || len(c.Options) == 1 {
			c.PlaceHolder = label(v) // which decides the width
		}
	}
	c.OnChanged = func(string) {
		chosen(values[c.SelectedIndex()])
		unfocus(c.Select)
	}
	return c
}

func (c choice[T]) show(value T) {
	if i := slices.Index(c.values, value); i >= 0 && c.Selected != c.Options[i] {
		c.Selected = c.Options[i]
		c.Refresh()
	}
}

// unfocus hands the keyboard back to the shortcuts.
func unfocus(object fyne.CanvasObject) {
	if c := fyne.CurrentApp().Driver().CanvasForObject(object); c != nil {
		c.Unfocus()
	}
}

func setEnabled(w fyne.Disableable, enabled bool) {
	if enabled && w.Disabled() {
		w.Enable()
	} else if !enabled && !w.Disabled() {
		w.Disable()
	}
}
