package ui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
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

// setText leaves a label alone if it is right, since a refresh repaints the window.
func setText(label *widget.Label, text string) {
	if label.Text != text {
		label.SetText(text)
	}
}

// setVisible reports whether that is a change, which calls for a new layout.
func setVisible(object fyne.CanvasObject, visible bool) (changed bool) {
	changed = object.Visible() != visible
	if changed && visible {
		object.Show()
	} else if changed {
		object.Hide()
	}
	return changed
}

func smallLabel() *widget.Label {
	label := widget.NewLabel("")
	label.SizeName, label.Truncation = theme.SizeNameCaptionText, fyne.TextTruncateEllipsis
	return label
}

func paragraph(text string) *widget.Label {
	label := widget.NewLabel(text)
	label.SizeName, label.Wrapping = theme.SizeNameCaptionText, fyne.TextWrapWord
	return label
}

func warningLabel() *widget.Label {
	label := message("")
	label.Importance = widget.WarningImportance
	return label
}

func tableLabel() *widget.Label {
	label := widget.NewLabel("")
	label.SizeName, label.TextStyle.Monospace = theme.SizeNameCaptionText, true
	return label
}

// button gives the keyboard back after a click, so that the space bar goes on
// meaning play or freeze.
func button(text string, icon fyne.Resource, tapped func()) *widget.Button {
	b := widget.NewButtonWithIcon(text, icon, nil)
	b.OnTapped = func() {
		unfocus(b)
		tapped()
	}
	return b
}

// check is a check box that calls chosen only for the user's own clicks.
type check struct{ *widget.Check }

func newCheck(label string, chosen func(bool)) check {
	c := check{widget.NewCheck(label, nil)}
	c.OnChanged = func(on bool) {
		chosen(on)
		unfocus(c.Check)
	}
	return c
}

func (c check) show(on bool) {
	if c.Checked != on {
		c.Checked = on
		c.Refresh()
	}
}

// slider calls chosen only for the user's own movements.
type slider struct{ *widget.Slider }

func newSlider(most, step float64, chosen func(float64)) slider {
	s := slider{widget.NewSlider(0, most)}
	s.Step, s.OnChanged, s.OnChangeEnded = step, chosen, func(float64) { unfocus(s.Slider) }
	return s
}

func (s slider) show(value float64) {
	if s.Value != value {
		s.Value = value
		s.Refresh()
	}
}

// form pairs labels, given as text, with controls.
func form(rows ...formRow) *fyne.Container {
	box := container.New(layout.NewFormLayout())
	for _, row := range rows {
		box.Objects = append(box.Objects, widget.NewLabel(row.label), row.control)
	}
	return box
}

type formRow struct {
	label   string
	control fyne.CanvasObject
}

func heading(text string) *widget.Label {
	return widget.NewLabelWithStyle(text, fyne.TextAlignLeading, fyne.TextStyle{Bold: true})
}

// sentence makes one of a message, unless that begins with a file's name.
func sentence(text string) string {
	if first, _, _ := strings.Cut(text, " "); !strings.ContainsAny(first, `./\_`) {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return text + "."
}
