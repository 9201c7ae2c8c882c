package ui

import (
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// field is a line of text that is left alone while the user types in it.
type field struct {
	widget.Entry
	focused bool
	commit  func(string) // on Enter, and on leaving
}

func newField(commit func(string)) *field {
	f := &field{commit: commit}
	f.OnSubmitted = func(string) { unfocus(f) }
	f.ExtendBaseWidget(f)
	return f
}

// plainNumber takes a decimal comma too.
var plainNumber = strings.NewReplacer(",", ".", "−", "-", "°", "", " ", "").Replace

// newNumberField ignores what is not a number.
func newNumberField(commit func(float64)) *field {
	return newField(func(text string) {
		if v, err := strconv.ParseFloat(plainNumber(text), 64); err == nil {
			commit(v)
		}
	})
}

func (f *field) FocusGained() {
	f.focused = true
	f.Entry.FocusGained()
}

func (f *field) FocusLost() {
	f.focused = false
	f.Entry.FocusLost()
	f.commit(f.Text)
}

func (f *field) TypedKey(event *fyne.KeyEvent) {
	if event.Name == fyne.KeyEscape {
		unfocus(f)
		return
	}
	f.Entry.TypedKey(event)
}

func (f *field) show(text string) {
	if !f.focused && f.Text != text {
		f.SetText(text)
	}
}

func (f *field) showNumber(v float64) { f.show(strconv.FormatFloat(v, 'g', 6, 64)) }
