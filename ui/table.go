package ui

import (
	"cmp"
	"image/color"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/format/textgrid"
	"quasiview/internal/mueller/capture"
)

const (
	rowHeight = 20
	cellGap   = 4
	copyWidth = 20 // of the icon before the first heading
	// narrowestNames is what the first column may shrink to, cutting its names short.
	narrowestNames = 96
)

// table has names in its first column, and figures in the others. A heading
// sorts, and the icon in the corner copies. It is as tall as its rows.
type table struct {
	widget.BaseWidget
	// onRow, if set, hears of a click on a row, and whether Ctrl or Shift was down.
	onRow func(row int, adding bool)

	headings   []string
	rows       [][]string
	selected   []int
	sortedBy   int // from 1; zero is the order given
	descending bool
	adding     bool
	order      []int     // the rows from top to bottom
	widths     []float32 // They only grow, so that live figures do not shake the columns.
}

func newTable() *table {
	t := &table{}
	t.ExtendBaseWidget(t)
	return t
}

// show costs nothing unless a cell has changed. The caller must not change the slices afterwards.
func (t *table) show(headings []string, rows [][]string) {
	if !slices.Equal(t.headings, headings) {
		t.headings, t.widths, t.sortedBy = headings, make([]float32, len(headings)), 0
	} else if slices.EqualFunc(t.rows, rows, slices.Equal) {
		return
	}
	t.rows = rows
	t.arrange()
}

func (t *table) showSelected(rows []int) {
	if !slices.Equal(t.selected, rows) {
		t.selected = rows
		t.Refresh()
	}
}

// cell counts lines from the top, where the headings are line 0.
func (t *table) cell(line, column int) string {
	cells := t.headings
	if line > 0 {
		cells = t.rows[t.order[line-1]]
	}
	if column < len(cells) {
		return cells[column]
	}
	return ""
}

var leadingNumber = regexp.MustCompile(`^[-+]?\d+\.?\d*(e[-+]?\d+)?`)

// cellValue is NaN for a cell that does not begin with a number.
func cellValue(cell string) float64 {
	if v, err := strconv.ParseFloat(leadingNumber.FindString(strings.ReplaceAll(strings.TrimSpace(cell), "−", "-")), 64); err == nil {
		return v
	}
	return math.NaN()
}

func (t *table) arrange() {
	t.order = make([]int, len(t.rows))
	for i := range t.order {
		t.order[i] = i
	}
	if t.sortedBy > 0 {
		t.sort()
	}
	for column := range t.widths {
		for line := range len(t.rows) + 1 {
			width := textWidth(t.cell(line, column), line == 0) + 2*cellGap
			if line+column == 0 {
				width += copyWidth
			}
			t.widths[column] = max(t.widths[column], width)
		}
	}
	t.Refresh()
}

// sort puts cells without a number last, in either direction.
func (t *table) sort() {
	cells, values, sign := make([]string, len(t.rows)), make([]float64, len(t.rows)), 1
	for i := range cells {
		cells[i] = t.cell(i+1, t.sortedBy-1)
		values[i] = cellValue(cells[i])
	}
	if t.descending {
		sign = -1
	}
	slices.SortStableFunc(t.order, func(a, b int) int {
		if math.IsNaN(values[a]) != math.IsNaN(values[b]) {
			return cmp.Compare(values[b], values[a])
		}
		return sign * cmp.Or(cmp.Compare(values[a], values[b]), capture.NaturalCompare(cells[a], cells[b]))
	})
}

// tabSeparated is the table as spreadsheets paste it.
func (t *table) tabSeparated() string {
	var text strings.Builder
	for line := range len(t.rows) + 1 {
		cells := make([]string, len(t.headings))
		for column := range cells {
			if cells[column] = strings.Join(strings.Fields(t.cell(line, column)), " "); column == 0 {
				cells[0] = textgrid.Cell(cells[0])
			}
		}
		text.WriteString(strings.Join(cells, "\t") + "\n")
	}
	return text.String()
}

// edges are those of the columns. The first takes the width that is left.
func (t *table) edges() []float32 {
	edges := make([]float32, len(t.widths)+1)
	edges[len(t.widths)] = t.Size().Width
	for column := len(t.widths) - 1; column > 0; column-- {
		edges[column] = edges[column+1] - t.widths[column]
	}
	return edges
}

func (t *table) MouseDown(e *desktop.MouseEvent) {
	t.adding = e.Modifier&(fyne.KeyModifierShortcutDefault|fyne.KeyModifierShift) != 0
}

func (t *table) MouseUp(*desktop.MouseEvent) {}

func (t *table) Tapped(e *fyne.PointEvent) {
	line := int(e.Position.Y / rowHeight)
	column := slices.IndexFunc(t.edges(), func(edge float32) bool { return edge > e.Position.X })
	switch {
	case line == 0 && e.Position.X < copyWidth:
		t.TappedSecondary(e)
	case line == 0: // Upwards, downwards, and then as given.
		if column == t.sortedBy && t.descending {
			column = 0
		}
		t.sortedBy, t.descending = column, column == t.sortedBy
		t.arrange()
	case line <= len(t.rows) && t.onRow != nil:
		unfocus(t)
		t.onRow(t.order[line-1], t.adding)
	}
}

func (t *table) TappedSecondary(e *fyne.PointEvent) {
	app := fyne.CurrentApp()
	item := fyne.NewMenuItem("Copy the table", func() { app.Clipboard().SetContent(t.tabSeparated()) })
	widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", item), app.Driver().CanvasForObject(t), e.AbsolutePosition)
}

func textWidth(text string, bold bool) float32 {
	return fyne.MeasureText(text, theme.CaptionTextSize(), fyne.TextStyle{Bold: bold}).Width
}

// shortened cuts the middle out of a name, since names often differ only at their ends.
func shortened(name string, bold bool, width float32) string {
	letters := []rune(name)
	for keep := min(len(letters)-1, 80); keep > 1 && textWidth(name, bold) > width; keep-- {
		name = string(letters[:keep-keep/3]) + "…" + string(letters[len(letters)-keep/3:])
	}
	return name
}

func (t *table) CreateRenderer() fyne.WidgetRenderer {
	r := &tableRenderer{table: t, icon: widget.NewIcon(theme.ContentCopyIcon()), sorted: canvas.NewRectangle(nil)}
	r.icon.Resize(fyne.NewSquareSize(14))
	r.icon.Move(fyne.NewPos(cellGap, 3))
	r.Refresh()
	return r
}

// tableRenderer reuses its texts, and repaints only those that have changed.
type tableRenderer struct {
	table   *table
	icon    *widget.Icon
	sorted  *canvas.Rectangle // over the heading when upwards, under it when downwards
	bands   []*canvas.Rectangle
	texts   []*canvas.Text
	objects []fyne.CanvasObject
}

func (r *tableRenderer) Destroy()                     {}
func (r *tableRenderer) Objects() []fyne.CanvasObject { return r.objects }
func (r *tableRenderer) Layout(fyne.Size)             { r.Refresh() }

func (r *tableRenderer) MinSize() (size fyne.Size) {
	for column, width := range r.table.widths {
		if column == 0 {
			width = min(width, narrowestNames)
		}
		size = fyne.NewSize(size.Width+width, float32(len(r.table.rows)+1)*rowHeight)
	}
	return size
}

func (r *tableRenderer) Refresh() {
	t, edges := r.table, r.table.edges()
	if r.objects = r.objects[:0]; len(t.headings) == 0 {
		return
	}
	for line := range len(t.rows) + 1 {
		r.placeBand(line)
		for column := range t.headings {
			r.placeText(line, column, edges[column]+cellGap, edges[column+1]-cellGap)
		}
	}
	if r.objects = append(r.objects, r.icon); t.sortedBy > 0 {
		r.sorted.FillColor = theme.Color(theme.ColorNamePrimary)
		r.sorted.Move(fyne.NewPos(edges[t.sortedBy-1], map[bool]float32{true: rowHeight - 2}[t.descending]))
		r.sorted.Resize(fyne.NewSize(edges[t.sortedBy]-edges[t.sortedBy-1], 2))
		r.objects = append(r.objects, r.sorted)
	}
	canvas.Refresh(r.sorted)
}

func (r *tableRenderer) placeBand(line int) {
	if line == len(r.bands) {
		r.bands = append(r.bands, canvas.NewRectangle(nil))
	}
	band := r.bands[line]
	switch {
	case line == 0:
		band.FillColor = color.NRGBA{R: 128, G: 128, B: 128, A: 50}
	case slices.Contains(r.table.selected, r.table.order[line-1]):
		band.FillColor = theme.Color(theme.ColorNameSelection)
	default:
		band.FillColor = color.NRGBA{R: 128, G: 128, B: 128, A: uint8(18 * (1 - line%2))}
	}
	band.Move(fyne.NewPos(0, float32(line)*rowHeight))
	band.Resize(fyne.NewSize(r.table.Size().Width, rowHeight))
	r.objects = append(r.objects, band)
}

func (r *tableRenderer) placeText(line, column int, left, right float32) {
	i := line*len(r.table.headings) + column
	if i == len(r.texts) {
		r.texts = append(r.texts, &canvas.Text{})
	}
	if i == 0 {
		left += copyWidth
	}
	text, words, ink, bold := r.texts[i], r.table.cell(line, column), theme.Color(theme.ColorNameForeground), line == 0
	if text.Alignment = fyne.TextAlignTrailing; column == 0 {
		text.Alignment, words = fyne.TextAlignLeading, shortened(words, bold, right-left+1)
	}
	if text.Text != words || text.Color != ink || text.TextStyle.Bold != bold {
		text.Text, text.Color, text.TextStyle.Bold, text.TextSize = words, ink, bold, theme.CaptionTextSize()
		text.Refresh()
	}
	text.Move(fyne.NewPos(left, float32(line)*rowHeight))
	text.Resize(fyne.NewSize(right-left, rowHeight))
	r.objects = append(r.objects, text)
}
