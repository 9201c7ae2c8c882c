package ui

import (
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
	bar                         *widget.ProgressBar
	noticeRow, taskRow, lineRow *fyne.Container
	flashed                     string
	flashEnds                   time.Time
}

func newStatusBar(s *session.Session) *statusBar {
	b := &statusBar{session: s, line: smallLabel(), notice: warningLabel(), task: smallLabel(), bar: widget.NewProgressBar()}
	b.task.Truncation = fyne.TextTruncateOff
	dismiss := button("", theme.CancelIcon(), func() { s.Notify("") })
	dismiss.Importance = widget.LowImportance
	b.noticeRow = container.NewBorder(nil, nil, nil, container.NewCenter(dismiss), b.notice)
	cancel := button("Cancel", nil, func() { go s.Cancel() })
	b.taskRow = container.NewHBox(b.task, container.NewGridWrap(fyne.NewSize(140, b.line.MinSize().Height), b.bar), cancel)
	b.noticeRow.Hide()
	b.taskRow.Hide()
	b.lineRow = container.NewBorder(nil, nil, nil, b.taskRow, b.line)
	b.box = container.NewVBox(b.noticeRow, b.lineRow)
	return b
}

// flash shows good news in the status line for a moment.
func (b *statusBar) flash(text string) { b.flashed, b.flashEnds = text, time.Now().Add(4*time.Second) }

// pull reports whether the layout has changed. A brief bar has only notices.
func (b *statusBar) pull(report session.Report, brief bool) bool {
	switch {
	case time.Now().Before(b.flashEnds):
		setText(b.line, b.flashed)
	case report.Name != "":
		setText(b.line, report.Status())
	}
	notice, progress := b.session.Notice(), b.session.Progress()
	changed := notice != b.notice.Text
	setText(b.notice, notice)
	setText(b.task, progress.Label)
	if progress.Share != b.bar.Value {
		b.bar.SetValue(progress.Share)
	}
	return slices.Contains([]bool{
		changed, setVisible(b.noticeRow, notice != ""), setVisible(b.taskRow, progress.Label != ""), setVisible(b.lineRow, !brief),
	}, true)
}
