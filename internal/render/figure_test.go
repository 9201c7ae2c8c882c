package render

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/assets"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

// writing records where text and white boxes are drawn.
type writing struct {
	raster
	texts         []string
	boxes, whites []image.Rectangle
}

func (w *writing) text(s string, at image.Point, style textStyle) {
	left := at.X - style.width(s)*int(style.align)/2
	w.texts, w.boxes = append(w.texts, s), append(w.boxes, image.Rect(left, at.Y-style.size*3/4, left+style.width(s), at.Y))
}

func (w *writing) fill(r image.Rectangle, c color.RGBA) {
	if c == white {
		w.whites = append(w.whites, r)
	}
}

func (*writing) line(r2.Vec, r2.Vec, pen) {}

func written(sheet *Sheet, size image.Point) *writing {
	w := &writing{raster: raster{new(image.RGBA)}}
	drawing{sheet, w}.draw(size)
	return w
}

func figureOf(t *testing.T, sheet *Sheet, width string, page Page) *Figure {
	if width != "" {
		testkit.Must(t, page.Width.UnmarshalText([]byte(width)))
	}
	f, err := sheet.Figure(page)
	testkit.Must(t, err)
	return f
}

func TestNoLabelIsLostOrCoveredAtAnyWidth(t *testing.T) {
	squeezed := strings.NewReplacer(" ", "", "·", "").Replace
	for _, f := range []*lupchipman.Frame{phantom.Still(40, 30, 0), phantom.Still(9, 60, 0), phantom.Random(301, 2, 1)} {
		scene, v := sceneOf(t, f, f), DefaultView
		scene.Model.Title, scene.Model.Note = "lienn-rnn", "cpu, weights a-long-name.npz"
		scene.Exact.Title, scene.Exact.Note = "exact SVD", "fast exact model on cpu; gonum when still"
		for _, v.Mode = range []Mode{SideBySide, Difference, Overlay, Single, Grid, Mosaic} {
			for _, v.Quantity = range []Quantity{Fibres, Of(lupchipman.LinearRetardance)} {
				sheet := scene.Sheet(v, Held{})
				sheet.Caption, sheet.World.Wavelength = strings.Repeat("a_long_name", 12)+"  ·  binned 2×2  ·  for research use", 550
				wanted := []string{sheet.Caption, "invalid"}
				for _, pane := range sheet.Panes {
					wanted = append(wanted, pane.Title+pane.Note)
				}
				for _, legend := range sheet.Legends {
					wanted = append(wanted, legend.Label)
				}
				for _, width := range []string{"", "400px", "85mm", "18cm", "12in"} {
					figure := figureOf(t, sheet, width, Page{})
					w := written(&figure.sheet, figure.Size)
					for _, text := range wanted {
						if !strings.Contains(squeezed(strings.Join(w.texts, "")), squeezed(text)) {
							t.Fatalf("%v at %q lacks %q", v.Mode, width, text)
						}
					}
					for i, box := range w.boxes {
						if !box.In(image.Rectangle{Max: figure.Size}) || slices.ContainsFunc(w.boxes[:i], box.Overlaps) {
							t.Fatalf("%v of %v at %q: %q at %v is cut or covered", v.Mode, sheet.Picture, width, w.texts[i], box)
						}
					}
				}
			}
		}
	}
}

func TestTheScaleBarIsAsLongAsItSays(t *testing.T) {
	f := phantom.Still(200, 100, 0)
	sheet, size := sceneOf(t, f, f).Sheet(View{Mode: Single, Quantity: Of(lupchipman.Retardance)}, Held{{Quantity: Of(lupchipman.Retardance)}: {0, 180}}), image.Pt(900, 600)
	sheet.World.PixelSize, sheet.World.Wavelength = 0.05, 550
	for _, c := range []struct {
		zoom, mm float64
		label    string
	}{{4, 1, "1 mm"}, {20, 0.2, "200 µm"}} {
		sheet.Viewport.Zoom = c.zoom
		w := written(sheet, size)
		testkit.Near(t, c.label, float64(w.whites[len(w.whites)-1].Dx()), c.mm/0.05*c.zoom, 0.5)
		if !slices.Contains(w.texts, c.label) || !slices.Contains(w.texts, "275 nm") {
			t.Errorf("want %s, and half a wave in nm: %q", c.label, w.texts)
		}
	}
}

func TestTallPixelsAreDrawnWhereThePointerFindsThem(t *testing.T) {
	sheet, picture := sceneOf(t, plates(10, 50, 100, 170, 140, 70), plates()).Sheet(View{Mode: Single}, Held{}), image.NewRGBA(image.Rect(0, 0, 700, 600))
	sheet.World.Aspect = 3
	sheet.Draw(picture)
	p := sheet.Placements(picture.Rect.Max)[0]
	testkit.Near(t, "height over width", float64(p.covered().Dy())/float64(p.covered().Dx()), 2, 0.02)
	for i, azimuth := range []float64{10, 50, 100, 170, 140, 70} {
		in := r2.Vec{X: float64(i%3) + 0.9, Y: float64(i/3) + 0.9}
		at := p.ToScreen(in)
		if got := picture.RGBAAt(int(at.X), int(at.Y)); got != assets.Hues[int(azimuth/180*256)] || r2.Norm(r2.Sub(p.ToPicture(at), in)) > 1e-9 {
			t.Errorf("pixel %d has %v at %v", i, got, at)
		}
	}
}

func TestAFigureKeepsTheZoomedView(t *testing.T) {
	f, screen := phantom.Still(200, 100, 0), image.Pt(900, 600)
	sheet := sceneOf(t, f, f).Sheet(View{Mode: Single}, Held{})
	sheet.Viewport = Viewport{Zoom: 12, Center: r2.Vec{X: 60, Y: 70}}
	before := sheet.Placements(screen)[0]
	sheet.KeepView(screen, 1)
	figure := figureOf(t, sheet, "180mm", Page{})
	after := figure.sheet.Placements(figure.Size)[0]
	testkit.Near(t, "the first corner", r2.Norm(r2.Sub(before.ToPicture(vec(before.Area.Min)), after.ToPicture(vec(after.Area.Min)))), 0, 0.1)
	testkit.Near(t, "the last corner", r2.Norm(r2.Sub(before.ToPicture(vec(before.Area.Max)), after.ToPicture(vec(after.Area.Max)))), 0, 0.1)
}

// Overlays and Fibres only mix the scales' colours, black and grey. So a plane
// that parts a colour from all of those parts it from every valid pixel.
func TestNoMixtureOfValidColoursComesNearThoseOfInvalidPixels(t *testing.T) {
	valid := []color.RGBA{black, white, highlight}
	for _, table := range []*assets.Table{assets.Ocean, assets.Heat, assets.Sepia, assets.Hues, assets.Dusk, assets.Diverging} {
		valid = append(valid, table[:]...)
	}
	for c, normal := range map[color.RGBA][3]float64{invalid: {-1, -1, 1}, invalidStripe: {-1, 1, 1}} {
		height := func(c color.RGBA) float64 {
			return (normal[0]*float64(c.R) + normal[1]*float64(c.G) + normal[2]*float64(c.B)) / math.Sqrt(3)
		}
		for _, other := range valid {
			if height(c)-height(other) < 50 {
				t.Fatalf("%v is near %v", other, c)
			}
		}
	}
}

func TestInvalidPixelsAreHatchedInEveryView(t *testing.T) {
	f := plates(10, 50, 100, 178, 140, 20)
	f.Saturated = []bool{5: true}
	scene, v, picture := sceneOf(t, f, f), DefaultView, image.NewRGBA(image.Rect(0, 0, 700, 600))
	for _, v.Mode = range Modes() {
		for _, v.Quantity = range []Quantity{Fibres, Spread, Of(lupchipman.Intensity)} {
			sheet := scene.Sheet(v, Held{})
			sheet.Draw(picture)
			for _, p := range sheet.Placements(picture.Rect.Max) {
				at, seen := p.ToScreen(r2.Vec{X: 2.5, Y: 1.5}), map[color.RGBA]bool{}
				for y := range 7 {
					seen[picture.RGBAAt(int(at.X), int(at.Y)+y)] = true
				}
				if len(seen) != 2 || !seen[invalid] || !seen[invalidStripe] {
					t.Fatalf("%v of %v: %v", v.Mode, v.Quantity, seen)
				}
			}
		}
	}
}

func TestBackgrounds(t *testing.T) {
	sheet := sceneOf(t, plates(1), plates(1)).Sheet(DefaultView, Held{})
	for background, want := range map[Background]color.RGBA{OnWhite: white, OnDark: Dark.Paper, Transparent: {}} {
		if got := figureOf(t, sheet, "", Page{Background: background}).Picture().RGBAAt(0, 0); got != want {
			t.Errorf("%v is %v", background, got)
		}
	}
}

func TestRandomAzimuthsGetFewBoldSticks(t *testing.T) {
	sticks := func(azimuth func() float64) int {
		f := lupchipman.NewFrame(300, 240)
		for p := range f.Pixels() {
			f.Set(p, lupchipman.LinearRetarder(azimuth(), 30))
		}
		d := sceneOf(t, f, plates()).Model
		clear(d.Field(Uncertainty).Values)
		sheet := Scene{Model: d, Exact: d}.Sheet(View{Mode: Single, Quantity: Fibres, Sticks: true, Fade: 16}, Held{})
		sheet.Distant, sheet.Legends = true, nil
		return len(drawn(sheet).lines)
	}
	random := rand.New(rand.NewPCG(1, 2))
	if noise, aligned := sticks(func() float64 { return 180 * random.Float64() }), sticks(func() float64 { return 45 }); aligned == 0 || noise > aligned/8 {
		t.Errorf("%d lines for noise, and %d for aligned fibres", noise, aligned)
	}
}
