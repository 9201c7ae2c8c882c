package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"quasiview/internal/render"
	"quasiview/internal/viewer/session"
)

// displayPanel adjusts the colours.
type displayPanel struct {
	session         *session.Session
	box             *fyne.Container
	palette         choice[render.Palette]
	histogram       *histogram
	low, high       *field
	opacity         slider
	threshold, fade *field
	sticks          check
}

func newDisplayPanel(s *session.Session) *displayPanel {
	limit := func(end func(*render.Limits) *float64) *field {
		return newNumberField(func(v float64) {
			limits, _ := s.Limits()
			*end(&limits) = v
			s.SetLimits(limits)
		})
	}
	positive := func(field func(*session.Choices) *float64) *field {
		return newNumberField(func(v float64) {
			if v >= 0 && v < 1e30 {
				setter(s, field)(v)
			}
		})
	}
	p := &displayPanel{
		session: s, histogram: newHistogram(s),
		palette: newChoice(render.Palettes(), render.Palette.String, setter(s, func(c *session.Choices) *render.Palette { return &c.View.Palette })),
		low:     limit(func(l *render.Limits) *float64 { return &l.Low }), high: limit(func(l *render.Limits) *float64 { return &l.High }),
		opacity:   newSlider(1, 0.05, setter(s, func(c *session.Choices) *float64 { return &c.View.Opacity })),
		threshold: positive(func(c *session.Choices) *float64 { return &c.View.Thresholds[c.View.Quantity.Measured()] }),
		fade:      positive(func(c *session.Choices) *float64 { return &c.View.Fade }),
		sticks:    newCheck("Sticks", setter(s, func(c *session.Choices) *bool { return &c.View.Sticks })),
	}
	p.box = container.NewPadded(container.NewVBox(
		heading("Colour scale"),
		p.histogram,
		container.NewGridWithColumns(2, form(formRow{"From", p.low}), form(formRow{"To", p.high})),
		button("Fit the limits to this frame", nil, s.ResetLimits),
		form(formRow{"Colours", p.palette.Select}),
		heading("Overlay"),
		form(formRow{"Exact's opacity", p.opacity.Slider}, formRow{"Highlight above", p.threshold}),
		heading("Fibres"),
		form(formRow{"Uncertainty limit (°)", p.fade}), p.sticks.Check,
	))
	p.threshold.SetPlaceHolder("automatic")
	return p
}

func (p *displayPanel) pull(c session.Choices) {
	if limits, known := p.session.Limits(); known {
		p.low.showNumber(limits.Low)
		p.high.showNumber(limits.High)
	}
	p.histogram.pull()
	p.palette.show(c.View.Palette)
	p.opacity.show(c.View.Opacity)
	if threshold := c.View.Thresholds[c.View.Quantity.Measured()]; threshold != 0 {
		p.threshold.showNumber(threshold)
	} else {
		p.threshold.show("")
	}
	p.fade.showNumber(c.View.Fade)
	p.sticks.show(c.View.Sticks)
}
