package render

import "image"

// run is text at an offset, whose y counts lines.
type run struct {
	text  string
	at    image.Point
	style textStyle
}

// heading sets a pane's title and note within a width: on one line if they fit.
func (s *Sheet) heading(pane Pane, width int) (runs []run) {
	bold, faint := s.style(14, s.Theme.Ink, alignLeft), s.style(12, s.Theme.Faint, alignLeft)
	bold.bold = true
	var next image.Point
	for i, line := range bold.wrap(pane.Title, width) {
		runs, next = append(runs, run{line, image.Pt(0, i), bold}), image.Pt(bold.width(line)+s.px(8), i)
	}
	if next.X+faint.width(pane.Note) > width {
		next = image.Pt(0, len(runs))
	}
	for i, line := range faint.wrap(pane.Note, width) {
		runs = append(runs, run{line, next.Add(image.Pt(0, i)), faint})
	}
	return runs
}

// headings measures the largest of them.
func (s *Sheet) headings(width int) (lines, widest int) {
	lines = 1
	for _, pane := range s.Panes {
		for _, r := range s.heading(pane, width) {
			lines, widest = max(lines, r.at.Y+1), max(widest, r.at.X+r.style.width(r.text))
		}
	}
	return lines, widest
}

func (s *Sheet) titleRoom(lines int) int { return s.px(titleHeight) + (lines-1)*s.px(lineHeight) }

// title writes a pane's heading so that it ends just above the pane.
func (d drawing) title(pane Pane, area image.Rectangle) {
	runs := d.heading(pane, area.Dx())
	for _, r := range runs {
		above := runs[len(runs)-1].at.Y - r.at.Y
		d.text(r.text, area.Min.Add(image.Pt(r.at.X, -d.px(6)-above*d.px(lineHeight))), r.style)
	}
}

func (s *Sheet) captionLines(width int) ([]string, textStyle) {
	style := s.style(12, s.Theme.Faint, alignCenter)
	return style.wrap(s.Caption, width-2*s.px(margin)), style
}

func (s *Sheet) captionRoom(width int) int {
	if lines, _ := s.captionLines(width); len(lines) > 0 {
		return s.px(captionHeight) + (len(lines)-1)*s.px(lineHeight)
	}
	return 0
}

func (d drawing) caption(size image.Point) {
	lines, style := d.captionLines(size.X)
	for i, line := range lines {
		d.text(line, image.Pt(size.X/2, size.Y-d.px(margin)-(len(lines)-1-i)*d.px(lineHeight)), style)
	}
}
