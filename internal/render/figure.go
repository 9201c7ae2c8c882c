package render

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
)

// Width is that of a figure. The zero value leaves it to the picture.
type Width struct {
	amount float64
	unit   string
}

const mmPerInch = 25.4

var unitsPerInch = map[string]float64{"mm": mmPerInch, "cm": mmPerInch / 10, "in": 1}

// MarshalText writes what UnmarshalText reads.
func (w Width) MarshalText() ([]byte, error) {
	if w.amount == 0 {
		return nil, nil
	}
	return fmt.Append(nil, w.amount, w.unit), nil
}

// UnmarshalText takes a number with mm, cm, in or px. A bare number is pixels.
func (w *Width) UnmarshalText(text []byte) error {
	given := strings.ToLower(strings.TrimSpace(string(text)))
	digits := strings.TrimRight(given, "abcdefghijklmnopqrstuvwxyz")
	unit := cmp.Or(given[len(digits):], "px")
	amount, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if err != nil || !(amount > 0 && amount < 1e9) || unit != "px" && unitsPerInch[unit] == 0 {
		return errors.New("give a width in mm, cm, in or px, such as 180mm")
	}
	*w = Width{amount, unit}
	return nil
}

// Background is what lies behind a figure.
type Background uint8

// The backgrounds.
const (
	OnWhite Background = iota
	OnDark
	Transparent
)

// Backgrounds lists every background.
func Backgrounds() []Background { return []Background{OnWhite, OnDark, Transparent} }

func (b Background) String() string { return [...]string{"white", "dark", "transparent"}[b] }

// Page is how a figure is to be printed. The zero value shows every pixel of the
// picture, at a screen's resolution.
type Page struct {
	Width      Width
	DPI        float64
	Background Background
}

// The limits of a page's resolution, in dots per inch.
const (
	MinDPI = 30
	MaxDPI = 2400
)

const (
	screenDPI, printDPI = 96, 300
	// textDPI is the resolution at which a sheet's small text has 8 points.
	textDPI = 108
	// usualInches is the width of a journal's page.
	usualInches = 180 / mmPerInch
	// narrowest is the least width of a figure at scale 1. Below it, the text shrinks.
	narrowest            = 420
	minPixels, maxPixels = 100, 12000
)

// Resolution is the page's dots per inch, given or usual.
func (p Page) Resolution() float64 {
	switch {
	case p.DPI != 0:
		return p.DPI
	case p.Width.unit == "px":
		return max(screenDPI, math.Round(p.Width.amount/usualInches))
	case p.Width.amount != 0:
		return printDPI
	default:
		return screenDPI
	}
}

// Pixels is the page's width, or zero if that is left to the picture.
func (p Page) Pixels() int {
	if perInch := unitsPerInch[p.Width.unit]; perInch != 0 {
		return int(math.Round(p.Width.amount / perInch * p.Resolution()))
	}
	return int(math.Ceil(p.Width.amount))
}

// Check refuses a page that cannot be drawn.
func (p Page) Check() error {
	if dpi := p.Resolution(); !(dpi >= MinDPI && dpi <= MaxDPI) {
		return fmt.Errorf("the resolution must be from %d to %d dpi", MinDPI, MaxDPI)
	}
	if pixels := p.Pixels(); p.Width.amount != 0 && (pixels < minPixels || pixels > maxPixels) {
		return fmt.Errorf("the figure would be %d pixels wide; choose a width, such as 180mm, and a resolution that give %d to %d", pixels, minPixels, maxPixels)
	}
	return nil
}

// Figure is a sheet laid out on a page.
type Figure struct {
	sheet Sheet
	Size  image.Point // in pixels
	DPI   float64
	// inches is the width, which whole pixels only come close to.
	inches float64
}

// KeepView makes figures show the part of the picture that a screen of that size does.
func (s *Sheet) KeepView(size image.Point, scale float64) {
	if s.Scale = scale; s.Viewport.Zoom == 0 {
		return
	}
	if p := s.Placements(size)[0]; !p.covered().Empty() {
		s.part, s.Viewport = r2.Scale(1/p.Zoom, vec(p.covered().Size())), Viewport{Center: p.Center}
	}
}

// Figure lays the sheet out for a page.
func (s Sheet) Figure(page Page) (*Figure, error) {
	if err := page.Check(); err != nil {
		return nil, err
	}
	if s.Columns == 0 {
		s.Columns = int(math.Ceil(math.Sqrt(float64(len(s.Panes)))))
		for len(s.Panes)%s.Columns != 0 {
			s.Columns++
		}
	}
	s.Theme, s.bare = Light, page.Background == Transparent
	if page.Background == OnDark {
		s.Theme = Dark
	}
	f := &Figure{DPI: page.Resolution()}
	width, shown := page.Pixels(), s.shown()
	rows := (len(s.Panes) + s.Columns - 1) / s.Columns
	var zoom float64
	if width == 0 {
		s.Scale = f.DPI / screenDPI
		zoom = s.naturalZoom()
		width = max(s.px(margin)+s.Columns*(int(math.Ceil(zoom*shown.X))+s.px(margin)), s.px(legendWidth))
	} else {
		s.Scale = min(f.DPI/textDPI, float64(width)/float64(max(narrowest, 120*s.Columns)))
		// A tall picture gives no taller a figure than fits a page.
		zoom = min(float64(s.cellWidth(width, s.Columns))/shown.X, 1.2*float64(width)/float64(rows)/shown.Y)
	}
	cell, sheet := s.chrome(width, s.Columns)
	f.Size = image.Pt(width, sheet.Y+rows*(max(int(math.Ceil(zoom*shown.Y)), s.px(scaleBarRoom))+cell.Y))
	if f.Size.X*f.Size.Y > 2*maxPixels*maxPixels {
		return nil, fmt.Errorf("the figure would have %d×%d pixels; choose a width, or a lower resolution", f.Size.X, f.Size.Y)
	}
	f.sheet, f.inches = s, float64(width)/f.DPI
	if perInch := unitsPerInch[page.Width.unit]; perInch != 0 {
		f.inches = page.Width.amount / perInch
	}
	return f, nil
}

// naturalZoom shows every pixel, enlarged by a whole factor if the picture is small.
func (s *Sheet) naturalZoom() float64 {
	longest, wanted := max(s.shown().X, s.shown().Y), float64(s.px(max(640/float64(s.Columns), 380)))
	return min(math.Ceil(wanted/longest), float64(8192/s.Columns)/longest)
}

// extent is the figure's size on paper, in units of which so many make an inch.
func (f *Figure) extent(perInch float64) r2.Vec {
	return r2.Scale(f.inches*perInch/float64(f.Size.X), vec(f.Size))
}

// Picture draws the figure.
func (f *Figure) Picture() *image.RGBA {
	picture := image.NewRGBA(image.Rectangle{Max: f.Size})
	f.sheet.Draw(picture)
	return picture
}
