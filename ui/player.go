package ui

import (
	"fmt"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/viewer/session"
)

// player is the controls of a sequence or a live feed.
type player struct {
	session       *session.Session
	box           *fyne.Container
	play          *widget.Button
	back, forward *widget.Button
	position      slider
	count         *widget.Label
	shown         session.Playback
	counted       time.Time
}

func newPlayer(s *session.Session) *player {
	p := &player{session: s, count: tableLabel()}
	p.play = button("", theme.MediaPlayIcon(), s.TogglePlay)
	p.back, p.forward = button("", theme.MediaSkipPreviousIcon(), func() { s.Step(-1) }), button("", theme.MediaSkipNextIcon(), func() { s.Step(1) })
	p.position = newSlider(1, 1, func(v float64) { s.Seek(int(v)) })
	p.box = container.NewPadded(container.NewBorder(nil, nil, container.NewHBox(p.play, p.back, p.forward), p.count, p.position.Slider))
	p.box.Hide()
	return p
}

// pull reports whether the layout has changed.
func (p *player) pull(hidden bool) bool {
	now := p.session.Playback()
	changed := setVisible(p.box, !hidden && (now.Live || now.Frames > 1))
	if now.Running != p.shown.Running || now.Live != p.shown.Live || now.Phantom != p.shown.Phantom || changed {
		p.showButtons(now)
	} else if now.Running && time.Since(p.counted) < 200*time.Millisecond {
		return false // Drawing new text for every frame would slow the frames.
	}
	p.shown, p.counted = now, time.Now()
	if now.Live {
		setText(p.count, fmt.Sprintf("frames: %d received, %d dropped", now.Frames, now.Dropped))
		return changed
	}
	p.position.Max = float64(max(1, now.Frames-1))
	p.position.show(float64(now.Position))
	setText(p.count, fmt.Sprintf("frame %*d of 0–%d, %3d dropped", len(fmt.Sprint(now.Frames)), now.Position, now.Frames-1, now.Dropped))
	return changed
}

func (p *player) showButtons(now session.Playback) {
	p.play.Text, p.play.Icon, p.play.Importance = "Play", theme.MediaPlayIcon(), widget.MediumImportance
	switch {
	case now.Live && now.Running:
		p.play.Text, p.play.Icon = "Freeze", theme.MediaPauseIcon()
	case now.Live:
		p.play.Text, p.play.Importance = "Go live", widget.HighImportance
	case now.Running:
		p.play.Text, p.play.Icon = "Pause", theme.MediaPauseIcon()
	case now.Phantom:
		p.play.Text, p.play.Importance = "Play the moving phantom", widget.HighImportance
	}
	for _, control := range []fyne.CanvasObject{p.back, p.forward, p.position.Slider} {
		setVisible(control, !now.Live)
	}
	p.box.Refresh()
}
