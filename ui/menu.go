package ui

import (
	"slices"

	"fyne.io/fyne/v2"
)

const quitLabel = "Quit"

func (w *window) installMenu() {
	if w.theatre {
		w.SetMainMenu(nil)
		return
	}
	var menus []*fyne.Menu
	for _, c := range w.commands {
		if len(menus) == 0 || menus[len(menus)-1].Label != c.menu {
			menus = append(menus, fyne.NewMenu(c.menu))
		}
		item := &fyne.MenuItem{Label: c.label, Action: c.run, IsSeparator: c.label == "", IsQuit: c.label == quitLabel}
		if c.key != "" {
			item.Label += "   (" + c.keys() + ")" // Fyne draws an item's own shortcut almost invisibly.
		}
		menus[len(menus)-1].Items = append(menus[len(menus)-1].Items, item)
	}
	recent := &fyne.MenuItem{Label: "Open a recent one", Disabled: len(w.settings.Recent) == 0, ChildMenu: fyne.NewMenu("")}
	for _, path := range w.settings.Recent {
		recent.ChildMenu.Items = append(recent.ChildMenu.Items, fyne.NewMenuItem(path, func() { w.openAnother(path) }))
	}
	menus[0].Items = slices.Insert(menus[0].Items, 3, recent)
	w.SetMainMenu(fyne.NewMainMenu(menus...))
}
