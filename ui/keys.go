package ui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/viewer/session"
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
	w.commands = slices.Concat(w.fileCommands(), w.viewCommands(), w.mapCommands(), w.modelCommands(), w.regionCommands(), w.playCommands(), w.helpCommands())
	for _, c := range w.commands {
		if c.modifier != 0 {
			w.Canvas().AddShortcut(c.shortcut(), func(fyne.Shortcut) { w.run(c) })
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
	if i := slices.IndexFunc(w.commands, func(c command) bool { return c.key == key && c.modifier == 0 }); i >= 0 {
		w.run(w.commands[i])
	}
}

// run does not act through a dialog or an open list.
func (w *window) run(c command) {
	if w.Canvas().Overlays().Top() == nil {
		c.run()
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

const quitLabel = "Quit"

func (w *window) installMenu() {
	if w.theatre {
		w.SetMainMenu(nil)
		return
	}
	var menus []*fyne.Menu
	for _, c := range w.commands {
		title, submenu, nested := strings.Cut(c.menu, "/")
		if len(menus) == 0 || menus[len(menus)-1].Label != title {
			menus = append(menus, fyne.NewMenu(title))
		}
		menu := menus[len(menus)-1]
		if nested {
			if last := len(menu.Items) - 1; last < 0 || menu.Items[last].Label != submenu {
				menu.Items = append(menu.Items, &fyne.MenuItem{Label: submenu, ChildMenu: fyne.NewMenu("")})
			}
			menu = menu.Items[len(menu.Items)-1].ChildMenu
		}
		item := &fyne.MenuItem{Label: c.label, Action: c.run, IsSeparator: c.label == "", IsQuit: c.label == quitLabel}
		if c.key != "" {
			item.Label += "   (" + c.keys() + ")" // Fyne draws an item's own shortcut almost invisibly.
		}
		if i := slices.IndexFunc(w.options, func(o option) bool { return o.menu == c.menu && o.label == c.label }); i >= 0 {
			item.Checked = w.options[i].ticked
		}
		menu.Items = append(menu.Items, item)
	}
	recent := &fyne.MenuItem{Label: "Open a recent one", Disabled: len(w.settings.Recent) == 0, ChildMenu: fyne.NewMenu("")}
	for _, path := range w.settings.Recent {
		recent.ChildMenu.Items = append(recent.ChildMenu.Items, fyne.NewMenuItem(path, func() { w.openAnother(path) }))
	}
	menus[0].Items = slices.Insert(menus[0].Items, 3, recent)
	w.SetMainMenu(fyne.NewMainMenu(menus...))
}
