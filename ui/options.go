package ui

import "quasiview/internal/viewer/session"

// option is a command that its menu ticks while it is in force.
type option struct {
	menu, label string
	chosen      func(session.Choices) bool
	ticked      bool
}

// ticked makes c an option.
func (w *window) ticked(c command, chosen func(session.Choices) bool) command {
	w.options = append(w.options, option{menu: c.menu, label: c.label, chosen: chosen})
	return c
}

// oneOf returns an option for each value of one field of the choices.
func oneOf[T comparable](w *window, menu string, values []T, label func(T) string, field func(*session.Choices) *T) (commands []command) {
	for _, v := range values {
		c := command{menu: menu, label: label(v), run: func() { setter(w.session, field)(v) }}
		commands = append(commands, w.ticked(c, func(now session.Choices) bool { return *field(&now) == v }))
	}
	return commands
}

func (w *window) tickMenus(c session.Choices) {
	changed := false
	for i, o := range w.options {
		if o.chosen(c) != o.ticked {
			w.options[i].ticked, changed = !o.ticked, true
		}
	}
	if changed && !w.theatre {
		w.installMenu()
	}
}
