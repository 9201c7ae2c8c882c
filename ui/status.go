package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"quasiview/ui/session"
)

// statusBar is the foot of the window: a notice, long work, and the status line.
type statusBar struct {
	session            *session.Session
	box                *fyne.Container
	line, notice, task *widget.Label
	bar                *widget.ProgressBar
	noticeRow, taskRow *fyne.Container
}

func smallLabel() *widget.Label {
	label := widget.NewLabel("")
	label.SizeName, label.Truncation = theme.SizeNameCaptionText, fyne.TextTruncateEllipsis
	return label
}

func newStatusBar(s *session.Session) *statusBar {
	b := &statusBar{session: s, line: smallLabel(), notice: widget.NewLabel(""), task: smallLabel(), bar: widget.NewProgressBar()}
	b.notice.Importance, b.notice.Wrapping = widget.WarningImportance, fyne.TextWrapWord
	b.task.Truncation = fyne.TextTruncateOff
	dismiss := widget.NewButtonWithIcon("", theme.CancelIcon(), func() { s.Notify("") })
	dismiss.Importance = widget.LowImportance
	b.noticeRow = container.NewBorder(nil, nil, nil, container.NewCenter(dismiss), b.notice)
	cancel := widget.NewButton("Cancel", s.Cancel)
	b.taskRow = container.NewHBox(b.task, container.NewGridWrap(fyne.NewSize(140, cancel.MinSize().Height), b.bar), cancel)
	b.noticeRow.Hide()
	b.taskRow.Hide()
	b.box = container.NewVBox(b.noticeRow, container.NewBorder(nil, nil, nil, b.taskRow, b.line))
	return b
}

func (b *statusBar) pull(report session.Report) {
	setText(b.line, report.Status())
	notice, progress := b.session.Notice(), b.session.Progress()
	setText(b.notice, notice.Text)
	setVisible(b.noticeRow, notice.Text != "")
	setText(b.task, progress.Label)
	setVisible(b.taskRow, progress.Label != "")
	if progress.Share != b.bar.Value {
		b.bar.SetValue(progress.Share)
	}
}
