package session

import (
	"fmt"
	"strings"
	"time"

	"quasiview/internal/render"
	"quasiview/quasisvd"
)

// followTheatre gives the theatre choices of its own, so that a model tried at
// the workbench never reaches an operation unasked.
func (c *Choices) followTheatre(method quasisvd.Method) {
	if !c.Theatre {
		c.leaveTheatre()
	} else if c.workbench == nil {
		c.workbench = new(*c)
		c.Model, c.muellerModel, c.Refine = method.Model, method.Model, method.Refine
		c.View.Quantity, c.View.Sticks = render.Fibres, true
	}
}

func (c *Choices) leaveTheatre() {
	if c.workbench != nil {
		back := *c.workbench
		back.setUltrasound(c.View.Ultrasound, false)
		back.Theatre, back.Engine, back.Tool = false, c.Engine, c.Tool
		*c = back
	}
}

// headTheatre says whose picture it is, and whether it is live and exact. It needs the mutex.
func (s *Session) headTheatre(b *render.Banner, n *snapshot) {
	b.Title, b.State = n.shot.doc.name, "STILL"
	switch f := &s.doc.feed; {
	case f.playing:
		b.State = "REPLAY, not live"
	case f.moving() && n.shot.doc.source == s.doc.source && time.Since(n.shot.taken) <= f.patience():
		b.State = "LIVE" + rateText(f.interval)
	}
	if method := n.job.Method; method.Model != quasisvd.Exact {
		b.Caution = fmt.Sprintf("APPROXIMATION by %v, not the exact result", method)
	}
}

func (n *snapshot) approximates() bool {
	return n.comparesModel() && n.job.Method.Model != quasisvd.Exact
}

func rateText(interval time.Duration) string {
	switch seconds := interval.Seconds(); {
	case seconds <= 0:
		return ""
	case seconds > 2.0/3:
		return fmt.Sprintf(", a frame every %.0f s", seconds)
	default:
		return fmt.Sprintf(", %.0f frames a second", 1/seconds)
	}
}

// wordForTheatre puts plain words in place of the workbench's. It needs the mutex.
func (s *Session) wordForTheatre(sheet *render.Sheet, n *snapshot) {
	keys := []string{"Press Esc to leave"}
	if s.doc.frames != 1 {
		keys = append(keys, "Space stops and starts the picture")
	}
	if n.approximates() {
		keys = append(keys, "1 shows the exact result")
	}
	sheet.Caption = strings.Join(append(keys, n.shot.info.Applied()...), "  ·  ")
	if _, is := n.findings.(decompositions); is {
		sheet.Panes[0].Title, sheet.Panes[0].Note = s.choices.View.Quantity.Info().Label, ""
	}
}
