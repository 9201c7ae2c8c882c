package ui

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/render"
	"quasiview/internal/viewer/session"
)

// histogramInterval keeps counting from taking the frames' time.
const histogramInterval = 200 * time.Millisecond

// histogram shows the counts of the map on show, and its limits, which can be dragged.
type histogram struct {
	widget.BaseWidget
	session *session.Session
	counted session.Histogram
	limits  render.Limits
	held    *float64 // the limit that is being dragged

	counting, stale bool
}

func newHistogram(s *session.Session) *histogram {
	h := &histogram{session: s}
	h.ExtendBaseWidget(h)
	return h
}

func (h *histogram) pull() {
	if limits, known := h.session.Limits(); known && limits != h.limits {
		h.limits = limits
		h.Refresh()
	}
	h.stale = true
	h.count()
}

// count waits for a drag to end, since the axis must hold still under the pointer.
func (h *histogram) count() {
	if h.counting || !h.stale || h.held != nil {
		return
	}
	h.counting, h.stale = true, false
	go func() {
		counted := h.session.Histogram()
		fyne.Do(func() {
			if h.held == nil && counted != h.counted {
				h.counted = counted
				h.Refresh()
			}
		})
		time.Sleep(histogramInterval)
		fyne.Do(func() {
			h.counting = false
			h.count()
		})
	}()
}

// plot gives the edges of the bars' room.
func (h *histogram) plot() (left, top, right, bottom float32) {
	return 52, 26, h.Size().Width - 18, h.Size().Height - 38
}

func (h *histogram) x(value float64) float32 {
	left, _, right, _ := h.plot()
	span := h.counted.Span
	return left + (right-left)*float32(min(max((value-span.Low)/(span.High-span.Low), 0), 1))
}

func (h *histogram) Cursor() desktop.Cursor { return desktop.HResizeCursor }

// Dragged moves the limit that was nearer at the start, in round steps.
func (h *histogram) Dragged(event *fyne.DragEvent) {
	if h.counted.Label == "" {
		return
	}
	if h.held == nil {
		if h.held = &h.limits.High; 2*(event.Position.X-event.Dragged.DX) < h.x(h.limits.Low)+h.x(h.limits.High) {
			h.held = &h.limits.Low
		}
	}
	left, _, right, _ := h.plot()
	span := h.counted.Span
	width := span.High - span.Low
	step := math.Pow(10, math.Floor(math.Log10(width/100)))
	share := min(max(float64((event.Position.X-left)/(right-left)), -0.25), 1.25) // Past an end widens the axis.
	if v := step * math.Round((span.Low+share*width)/step); h.held == &h.limits.Low {
		h.limits.Low = min(v, h.limits.High-step)
	} else {
		h.limits.High = max(v, h.limits.Low+step)
	}
	h.session.SetLimits(h.limits)
	h.Refresh()
}

func (h *histogram) DragEnd() {
	h.held = nil
	h.pull()
}

func (h *histogram) CreateRenderer() fyne.WidgetRenderer { return &histogramRenderer{histogram: h} }

// histogramRenderer uses its shapes again, since Fyne keeps each new one for a minute.
type histogramRenderer struct {
	histogram *histogram
	boxes     []*canvas.Rectangle
	texts     []*canvas.Text
	objects   []fyne.CanvasObject

	boxesUsed, textsUsed int
}

func (r *histogramRenderer) MinSize() fyne.Size           { return fyne.NewSize(240, 160) }
func (r *histogramRenderer) Objects() []fyne.CanvasObject { return r.objects }
func (r *histogramRenderer) Layout(fyne.Size)             { r.Refresh() }
func (r *histogramRenderer) Destroy()                     {}

func (r *histogramRenderer) box(left, top, right, bottom float32, fill color.Color) {
	if r.boxesUsed == len(r.boxes) {
		r.boxes = append(r.boxes, new(canvas.Rectangle))
	}
	box := r.boxes[r.boxesUsed]
	box.FillColor = fill
	box.Move(fyne.NewPos(left, top))
	box.Resize(fyne.NewSize(right-left, bottom-top))
	r.boxesUsed, r.objects = r.boxesUsed+1, append(r.objects, box)
}

// text is centred on y. anchor is the share of it that lies left of x.
func (r *histogramRenderer) text(words string, x, y, anchor float32) {
	if r.textsUsed == len(r.texts) {
		r.texts = append(r.texts, &canvas.Text{TextSize: 11})
	}
	text := r.texts[r.textsUsed]
	text.Text, text.Color = words, theme.Color(theme.ColorNameForeground)
	size := text.MinSize()
	text.Resize(size)
	text.Move(fyne.NewPos(x-anchor*size.Width, y-size.Height/2))
	r.textsUsed, r.objects = r.textsUsed+1, append(r.objects, text)
}

func (r *histogramRenderer) Refresh() {
	r.objects, r.boxesUsed, r.textsUsed = r.objects[:0], 0, 0
	if h := r.histogram; h.counted.Label == "" {
		r.text("There is no one map to count.", h.Size().Width/2, h.Size().Height/2, 0.5)
	} else {
		r.drawAxes()
		r.drawBars()
	}
	canvas.Refresh(r.histogram)
}

// countLimits are those of the upright axis.
func (h *histogram) countLimits() render.Limits {
	return render.Limits{High: 3}.Including(render.Limits{High: float64(slices.Max(h.counted.Counts[:]))})
}

func (r *histogramRenderer) drawAxes() {
	h, c := r.histogram, r.histogram.counted
	left, top, right, bottom := h.plot()
	total, title := fmt.Sprintf("Pixels, of %d valid", c.Total), c.Label
	if c.Outside > 0 {
		total += fmt.Sprintf("; %d are off the axis", c.Outside)
	}
	if c.Unit != "" {
		title += " (" + c.Unit + ")"
	}
	r.text(total, 6, 8, 0)
	r.text(title, (left+right)/2, bottom+29, 0.5)
	counts := h.countLimits()
	for _, mark := range counts.Marks(3, false) {
		y := bottom - (bottom-top)*float32(mark.Value/counts.High)
		r.box(left-3, y, right, y+1, theme.Color(theme.ColorNameInputBorder))
		r.text(mark.Label, left-7, y, 1)
	}
	for _, mark := range c.Span.Marks(5, c.Unit == "°") {
		x := h.x(mark.Value)
		r.box(x, bottom, x+1, bottom+4, theme.Color(theme.ColorNameDisabled))
		r.text(mark.Label, x, bottom+12, 0.5)
	}
}

func (r *histogramRenderer) drawBars() {
	h := r.histogram
	left, top, right, bottom := h.plot()
	low, high := h.x(h.limits.Low), h.x(h.limits.High)
	width, perPixel := (right-left)/session.HistogramBins, (bottom-top)/float32(h.countLimits().High)
	for i, count := range h.counted.Counts {
		x, fill := left+float32(i)*width, theme.ColorNameDisabled
		if middle := x + width/2; middle >= low && middle <= high {
			fill = theme.ColorNamePrimary
		}
		if count > 0 {
			r.box(x, bottom-max(1, float32(count)*perPixel), x+width, bottom, theme.Color(fill))
		}
	}
	for _, x := range []float32{low, high} {
		r.box(x-1, top, x+1, bottom, theme.Color(theme.ColorNameForeground))
		r.box(x-4, top-7, x+4, top+7, theme.Color(theme.ColorNameForeground))
	}
}
