package ui

import (
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/viewer/session"
)

// statusBar is the foot of the window: a notice, long work, and the status line.
type statusBar struct {
	session                     *session.Session
	box                         *fyne.Container
	line, notice, task          *widget.Label
	warning, pointer, zoom      *widget.Label
	warned                      time.Time
	bar                         *widget.ProgressBar
	noticeRow, taskRow, lineRow *fyne.Container
	flashed                     string
	flashEnds                   time.Time
}

func newStatusBar(s *session.Session) *statusBar {
	b := &statusBar{session: s, line: smallLabel(), notice: warningLabel(), task: smallLabel(), bar: widget.NewProgressBar()}
	b.warning, b.pointer, b.zoom = warningLabel(), smallLabel(), smallLabel()
	b.warning.Importance, b.warning.TextStyle.Bold = widget.DangerImportance, true
	b.pointer.Alignment, b.zoom.Alignment = fyne.TextAlignTrailing, fyne.TextAlignTrailing
	b.task.Truncation = fyne.TextTruncateOff
	b.warning.Hide()
	dismiss := button("", theme.CancelIcon(), func() { s.Notify("") })
	dismiss.Importance = widget.LowImportance
	b.noticeRow = container.NewBorder(nil, nil, nil, container.NewCenter(dismiss), b.notice)
	cancel := button("Cancel", nil, func() { go s.Cancel() })
	fixed := func(width float32, o fyne.CanvasObject) *fyne.Container {
		return container.NewGridWrap(fyne.NewSize(width, b.line.MinSize().Height), o)
	}
	b.taskRow = container.NewHBox(b.task, fixed(140, b.bar), cancel)
	b.noticeRow.Hide()
	b.taskRow.Hide()
	b.lineRow = container.NewBorder(nil, nil, nil, container.NewHBox(b.taskRow, fixed(310, b.pointer), fixed(96, b.zoom)), b.line)
	b.box = container.NewVBox(b.warning, b.noticeRow, b.lineRow)
	return b
}

// flash shows good news in the status line for a moment.
func (b *statusBar) flash(text string) { b.flashed, b.flashEnds = text, time.Now().Add(4*time.Second) }

// largeError is the warning in force. The toolbar shows it where there is one, so that the picture keeps its size.
func (b *statusBar) largeError() string {
	if time.Since(b.warned) > 2*time.Second {
		return ""
	}
	return b.warning.Text
}

// pull reports whether the layout has changed. A brief bar has only notices.
func (b *statusBar) pull(report session.Report, brief bool) bool {
	switch {
	case time.Now().Before(b.flashEnds):
		setText(b.line, b.flashed)
	case report.Name != "":
		setText(b.line, report.Status())
	}
	setText(b.pointer, report.Pointer)
	if zoom := b.session.Magnification(); zoom > 0 {
		setText(b.zoom, fmt.Sprintf("zoom %.0f%%", 100*zoom))
	}
	// An error that comes and goes with the frames must not shake the picture.
	if warning := report.Accuracy.Warning; warning != "" {
		b.warned = time.Now()
		setText(b.warning, warning)
	} else if !b.session.Playback().Running {
		b.warned = time.Time{}
	}
	notice, progress := session.NameControls(b.session.Notice()), b.session.Progress()
	changed := notice != b.notice.Text
	setText(b.notice, notice)
	setText(b.task, progress.Label)
	if progress.Share != b.bar.Value {
		b.bar.SetValue(progress.Share)
	}
	return slices.Contains([]bool{
		changed, setVisible(b.warning, brief && b.largeError() != ""),
		setVisible(b.noticeRow, notice != ""), setVisible(b.taskRow, progress.Label != ""), setVisible(b.lineRow, !brief),
	}, true)
}
