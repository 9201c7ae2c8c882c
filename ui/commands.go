package ui

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"quasiview/internal/engine"
	"quasiview/internal/render"
	"quasiview/internal/viewer/session"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// command is something that the user can do. The menus, the keys and the help
// sheet all come from one list of them.
type command struct {
	menu     string // or menu/submenu
	label    string // empty for a separator
	key      fyne.KeyName
	modifier fyne.KeyModifier
	run      func()
}

const (
	control = fyne.KeyModifierShortcutDefault
	shift   = fyne.KeyModifierShift
)

// next returns the value that is step further along, going round.
func next[T comparable](values []T, value T, step int) T {
	return values[(slices.Index(values, value)+step+len(values))%len(values)]
}

func (w *window) choose(change func(*session.Choices)) func() {
	return func() { w.session.Choose(change) }
}

func (w *window) viewCommands() []command {
	const menu = "View"
	s := w.session
	appearance := func(label string, a session.Appearance) command {
		return w.ticked(command{menu + "/Theme", label, "", 0, func() { w.setAppearance(a) }}, func(session.Choices) bool { return w.settings.Appearance == a })
	}
	return append(oneOf(w, menu, render.Modes(), render.Mode.String, func(c *session.Choices) *render.Mode { return &c.View.Mode }), []command{
		{menu, "Next arrangement", fyne.KeyV, 0, w.choose(func(c *session.Choices) { c.View.Mode = next(render.Modes(), c.View.Mode, 1) })},
		{menu: menu},
		{menu, "Zoom in", fyne.KeyPlus, 0, func() { s.Zoom(1.5) }},
		{menu, "Zoom out", fyne.KeyMinus, 0, func() { s.Zoom(1 / 1.5) }},
		{menu, "Fit", fyne.KeyF, 0, func() { s.SetViewport(render.Viewport{}) }},
		{menu, "Actual size (1:1)", fyne.KeyZ, 0, s.ActualSize},
		{menu: menu},
		w.ticked(command{menu, "Raw images", fyne.KeyW, 0, w.toggleRaw}, func(session.Choices) bool { return s.Document().ShowsRaw() }),
		w.ticked(command{menu, "Side panel", fyne.KeyI, 0, w.togglePanel}, func(c session.Choices) bool { return c.Panel }),
		{menu, "Theatre mode", fyne.KeyT, 0, w.choose(func(c *session.Choices) { c.Theatre, c.Tool = !c.Theatre, session.Pan })},
		appearance("Light", session.LightColors), appearance("Dark", session.DarkColors), appearance("The system's", session.SystemColors),
	}...)
}

func (w *window) mapCommands() []command {
	const menu = "Map"
	quantity := func(step int) func() {
		return w.choose(func(c *session.Choices) {
			if c.View.Ultrasound {
				c.View.Echo = next([]render.Echo{render.PowerDoppler, render.FilteredFrame}, c.View.Echo, step)
			} else {
				c.View.Quantity = next(render.Quantities(), c.View.Quantity, step)
			}
		})
	}
	var maps []command
	for _, q := range render.Quantities() {
		group := q.Group()
		if key := q.Info().Key; group == "" && (strings.Contains(key, "diattenuation") || key == lupchipman.Polarizance.String()) {
			group = "Diattenuation and polarisance"
		}
		maps = append(maps, oneOf(w, path.Join(menu, group), []render.Quantity{q}, func(q render.Quantity) string { return q.Info().Label },
			func(c *session.Choices) *render.Quantity { return &c.View.Quantity })...)
	}
	return slices.Concat(maps,
		[]command{{menu: menu}, {menu, "Next map", fyne.KeyDown, 0, quantity(1)}, {menu, "Previous map", fyne.KeyUp, 0, quantity(-1)}},
		oneOf(w, menu+"/Colours", render.Palettes(), render.Palette.String, func(c *session.Choices) *render.Palette { return &c.View.Palette }),
		[]command{
			{menu + "/Colours", "Next colours", fyne.KeyC, 0, w.choose(func(c *session.Choices) { c.View.Palette = next(render.Palettes(), c.View.Palette, 1) })},
			{menu, "Fit the colour limits", fyne.KeyA, 0, w.session.ResetLimits},
		},
	)
}

func (w *window) togglePanel() { w.session.Choose(func(c *session.Choices) { c.Panel = !c.Panel }) }

func (w *window) modelCommands() []command {
	const menu = "Model"
	commands := oneOf(w, menu, quasisvd.Models(), quasisvd.Model.String, func(c *session.Choices) *quasisvd.Model { return &c.Model })
	for i, model := range quasisvd.Models() {
		if !model.Info().Comparison && i < 9 {
			commands[i].key = fyne.KeyName(fmt.Sprint(i + 1))
		}
	}
	return append(slices.Concat(commands, []command{{menu: menu}},
		oneOf(w, menu+"/Refine analytic and the lienn models", []int{0, 1, 2, 3}, sweepsLabel, func(c *session.Choices) *int { return &c.Refine }),
		oneOf(w, menu+"/Engine", engine.Kinds(), engine.Kind.String, func(c *session.Choices) *engine.Kind { return &c.Engine })),
		w.ticked(command{menu, "Compare all models", fyne.KeyK, 0, w.comparison.toggle}, func(session.Choices) bool { return w.comparison.open }),
		command{menu, "Automatic ultrasound cutoff", "", 0, w.session.AutomaticCutoff},
		command{menu, "Use my own weights…", "", 0, w.loadWeights},
		command{menu, "Use the shipped weights", "", 0, w.session.UseShippedWeights},
	)
}

func (w *window) playCommands() []command {
	const menu = "Play"
	s := w.session
	commands := []command{
		{menu, "Play, pause or freeze", fyne.KeySpace, 0, s.TogglePlay},
		{menu, "Next frame", fyne.KeyRight, 0, func() { s.Step(1) }},
		{menu, "Previous frame", fyne.KeyLeft, 0, func() { s.Step(-1) }},
		{menu, "First frame", fyne.KeyHome, 0, func() { s.Seek(0) }},
		{menu: menu},
	}
	for _, rate := range []float64{2, 10, 30, 60} {
		commands = append(commands, w.ticked(command{menu: menu, label: fmt.Sprint(rate, " frames a second"), run: func() { s.SetRate(rate) }},
			func(session.Choices) bool { return s.Rate() == rate }))
	}
	return commands
}

func (w *window) helpCommands() []command {
	return []command{{"Help", "Keys and mouse", fyne.KeyF1, 0, w.showHelp}, {"Help", "About", "", 0, w.showAbout}}
}
