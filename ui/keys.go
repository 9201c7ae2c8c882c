package ui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/session"
)

func (c command) shortcut() fyne.Shortcut {
	// Fyne turns these two into shortcuts of its own before anyone sees them.
	if c.modifier == control && c.key == fyne.KeyZ {
		return &fyne.ShortcutUndo{}
	} else if c.modifier == control && c.key == fyne.KeyY {
		return &fyne.ShortcutRedo{}
	}
	return &desktop.CustomShortcut{KeyName: c.key, Modifier: c.modifier}
}

func (w *window) installCommands() {
	w.commands = slices.Concat(w.fileCommands(), w.viewCommands(), w.modelCommands(), w.regionCommands(), w.playCommands(), w.helpCommands())
	for _, c := range w.commands {
		if c.modifier != 0 {
			w.Canvas().AddShortcut(c.shortcut(), func(fyne.Shortcut) { c.run() })
		}
	}
	w.Canvas().SetOnTypedKey(w.typedKey)
	w.Canvas().SetOnTypedRune(w.typedRune)
	w.installMenu()
}

// typedRune takes the keys that print, so that they follow the keyboard's layout.
func (w *window) typedRune(r rune) {
	key := fyne.KeyName(strings.ToUpper(string(r)))
	if alias, found := map[rune]fyne.KeyName{'=': fyne.KeyPlus, '?': fyne.KeyF1}[r]; found {
		key = alias
	}
	w.runKey(key)
}

func (w *window) typedKey(event *fyne.KeyEvent) {
	enter, last := event.Name == fyne.KeyReturn || event.Name == fyne.KeyEnter, len(w.dialogs)-1
	switch {
	case last >= 0 && enter:
		w.dialogs[last].accept()
	case last >= 0 && event.Name == fyne.KeyEscape:
		w.dialogs[last].Hide()
	case enter:
		w.session.ClosePolygon()
	case event.Name == fyne.KeyEscape:
		w.session.Choose(func(c *session.Choices) { c.Theatre, c.Tool = false, session.Pan })
	case len(event.Name) > 1:
		w.runKey(event.Name)
	}
}

func (w *window) runKey(key fyne.KeyName) {
	i := slices.IndexFunc(w.commands, func(c command) bool { return c.key == key && c.modifier == 0 })
	if i >= 0 && w.Canvas().Overlays().Top() == nil {
		w.commands[i].run()
	}
}

func (c command) keys() string {
	name := string(c.key)
	if spelt, found := map[fyne.KeyName]string{fyne.KeyPageDown: "Page Down", fyne.KeyPageUp: "Page Up"}[c.key]; found {
		name = spelt
	}
	return map[fyne.KeyModifier]string{control: "Ctrl+", control | shift: "Ctrl+Shift+"}[c.modifier] + name
}

// releaseKeyboard takes the keys from a list that was closed without a choice,
// which would otherwise swallow the one that freezes the picture.
func (w *window) releaseKeyboard() {
	covered := w.Canvas().Overlays().Top() != nil
	if _, isList := w.Canvas().Focused().(*widget.Select); isList && w.covered && !covered {
		w.Canvas().Unfocus()
	}
	w.covered = covered
}
