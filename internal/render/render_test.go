package render

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/assets"
	"quasiview/internal/measure/region"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func sceneOf(t *testing.T, model, exact *lupchipman.Frame) Scene {
	empty := func(f *lupchipman.Frame) *Decomposition {
		return (*Decomposition)(nil).Reuse(&extra.Source{Frame: &prepare.Frame{Frame: *f}})
	}
	s := Scene{Model: empty(model), Exact: empty(exact)}
	testkit.Must(t, lupchipman.Decompose(t.Context(), s.Model.Result, model, lupchipman.Options{}))
	testkit.Must(t, lupchipman.Decompose(t.Context(), s.Exact.Result, exact, lupchipman.Options{}))
	return s
}

// plates is 3×2 pixels of these azimuths; the last is invalid.
func plates(azimuths ...float64) *lupchipman.Frame {
	f := lupchipman.NewFrame(3, 2)
	for p, azimuth := range azimuths {
		f.Set(p, lupchipman.LinearRetarder(azimuth, 30))
	}
	return f
}

func TestEachPixelHasItsColourInItsPlace(t *testing.T) {
	scene := sceneOf(t, plates(10, 50, 100, 178, 140), plates(10, 50, 130, 2, 140))
	hue := func(azimuth float64) color.RGBA { return assets.Hues[int(azimuth/180*256)] }
	for _, c := range []struct {
		mode        Mode
		pane, pixel int
		want        color.RGBA
	}{
		{SideBySide, 0, 1, hue(50)}, {SideBySide, 0, 3, hue(178)}, {SideBySide, 1, 3, hue(2)}, {SideBySide, 1, 5, invalid},
		{Swipe, 0, 3, hue(178)}, {Swipe, 0, 2, hue(130)},
		{Difference, 0, 3, assets.Diverging[(15-4)*256/30]}, {Difference, 0, 2, assets.Diverging[0]}, {Difference, 0, 5, invalid},
		{Overlay, 0, 2, highlight}, {Overlay, 0, 3, blend(hue(178), hue(2), 128)},
	} {
		v, picture := DefaultView, image.NewRGBA(image.Rect(0, 0, 900, 500))
		v.Mode = c.mode
		sheet := scene.Sheet(v, Held{})
		sheet.Draw(picture)
		at := sheet.Placements(picture.Rect.Max)[c.pane].ToScreen(r2.Vec{X: float64(c.pixel%3) + 0.5, Y: float64(c.pixel/3) + 0.5})
		if got := picture.RGBAAt(int(at.X), int(at.Y)); got != c.want && (c.want != invalid || got != invalidStripe) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

// strokes records the lines that are drawn.
type strokes struct {
	raster
	lines [][2]r2.Vec
	pens  []pen
}

func (s *strokes) line(from, to r2.Vec, p pen) {
	s.lines, s.pens = append(s.lines, [2]r2.Vec{from, to}), append(s.pens, p)
}

func drawn(sheet *Sheet) *strokes {
	s := &strokes{raster: raster{image.NewRGBA(image.Rect(0, 0, 900, 800))}}
	drawing{sheet, s}.draw(s.Rect.Max)
	return s
}

// The test follows each stick and looks at the tissue there, so it would fail if
// the phantom and the sticks shared a wrong convention.
func TestSticksLieAlongThePhantomsTracts(t *testing.T) {
	specimen := phantom.New(phantom.Spec{Width: 258, Height: 194, Seed: 1, Noise: 0.001})
	var f lupchipman.Frame
	specimen.Frame(&f, 0)
	tissue, v := specimen.Truth(0).Tissue, DefaultView
	v.Mode, v.Quantity = Single, Fibres
	sheet := sceneOf(t, &f, &f).Sheet(v, Held{})
	s, place := drawn(sheet), sheet.Placements(image.Pt(900, 800))[0]
	white := func(p r2.Vec) bool { return tissue[int(p.Y)*258+int(p.X)] == phantom.WhiteMatter }
	along, across := map[int]int{}, map[int]int{}
	for i, line := range s.lines {
		d := r2.Unit(r2.Sub(line[1], line[0]))
		angle := math.Mod(math.Atan2(-d.Y, d.X)*180/math.Pi+360, 180)
		if want := assets.Hues[int(angle/180*256)]; math.Abs(float64(want.G)-float64(s.pens[i].color.G)) > 3 {
			t.Fatalf("a stick or spoke at %.0f° has colour %v, want %v", angle, s.pens[i].color, want)
		}
		center := place.ToPicture(r2.Scale(0.5, r2.Add(line[0], line[1])))
		if !s.pens[i].clip.In(place.Area) || !white(center) {
			continue
		}
		for _, reach := range []float64{-10, 10} {
			if white(r2.Add(center, r2.Scale(reach, d))) {
				along[int(angle+22.5)/45%4]++
			}
			if white(r2.Add(center, r2.Scale(reach, r2.Vec{X: -d.Y, Y: d.X}))) {
				across[int(angle+22.5)/45%4]++
			}
		}
	}
	for sector := range 4 {
		if along[sector] < 30 || float64(along[sector]) < 1.3*float64(across[sector]) {
			t.Errorf("near %d°, %d sticks stay in white matter and %d would if turned", 45*sector, along[sector], across[sector])
		}
	}
}

func TestTheSticksDensityOnTheScreenFollowsTheZoom(t *testing.T) {
	f := lupchipman.NewFrame(200, 160)
	for p := range f.Pixels() {
		f.Set(p, lupchipman.LinearRetarder(45, 30))
	}
	sheet := sceneOf(t, f, f).Sheet(View{Mode: Single, Quantity: Fibres, Sticks: true, Fade: DefaultView.Fade}, Held{})
	for _, sheet.Viewport.Zoom = range []float64{1, 5, 15} {
		area := sheet.Placements(image.Pt(900, 800))[0].covered()
		cells := float64(area.Dx()*area.Dy()) / (stickSpacing * stickSpacing)
		testkit.Near(t, "sticks, without the wheel's 24", float64(len(drawn(sheet).lines)-24), cells, 0.1*cells)
	}
}

func TestLimitsHoldStill(t *testing.T) {
	held, v := Held{}, View{Quantity: Of(lupchipman.Intensity)}
	f := phantom.Still(40, 30, 0)
	first := sceneOf(t, f, f).Sheet(v, held).Legends[0].Limits
	for i := range f.Data {
		f.Data[i] *= 5
	}
	if scene := sceneOf(t, f, f); scene.Sheet(v, held).Legends[0].Limits != first || scene.Sheet(v, Held{}).Legends[0].High < 4*first.High {
		t.Errorf("the limits %v did not hold, or do not follow the data afresh", first)
	}
}

func TestAnyViewOfAnyFrameStaysWithinAnySheet(t *testing.T) {
	for _, f := range []*lupchipman.Frame{lupchipman.NewFrame(1, 1), phantom.Random(301, 2, 1), phantom.Still(9, 40, 0)} {
		scene, v := sceneOf(t, f, f), DefaultView
		for _, v.Mode = range Modes() {
			for _, v.Quantity = range Quantities() {
				sheet := scene.Sheet(v, Held{})
				sheet.Banner.Text, sheet.Viewport.Zoom = "FROZEN", float64(v.Quantity%2)*40
				for _, size := range []image.Point{{1, 1}, {90, 150}, {640, 400}} {
					picture := image.NewRGBA(image.Rectangle{Max: size})
					sheet.Draw(picture)
					for _, p := range sheet.Placements(size) {
						if size.X > 600 && !p.Area.In(picture.Rect) {
							t.Fatalf("%v of %v: a pane at %v", v.Mode, v.Quantity, p.Area)
						}
					}
				}
			}
		}
	}
}

func TestUsersTextStaysTextInSVG(t *testing.T) {
	sheet := sceneOf(t, plates(1), plates(1)).Sheet(DefaultView, Held{})
	sheet.Outlines = []Outline{{Region: region.Between(region.Rectangle, r2.Vec{X: 1, Y: 1}, r2.Vec{X: 2, Y: 2})}}
	sheet.Outlines[0].Name = "<script>&"
	var file bytes.Buffer
	figure, err := sheet.Figure(Page{})
	testkit.Must(t, err)
	testkit.Must(t, figure.WriteSVG(&file))
	var parsed struct {
		Text []string `xml:"text"`
	}
	if testkit.Must(t, xml.Unmarshal(file.Bytes(), &parsed)); !slices.Contains(parsed.Text, "<script>&") || !slices.Contains(parsed.Text, "180°") {
		t.Errorf("texts %q", parsed.Text)
	}
}

func TestFibresHaveColourOnlyWhereTheAzimuthIsCertain(t *testing.T) {
	d := sceneOf(t, plates(40, 40, 40, 40, 40, 40), plates()).Model
	copy(d.Field(Uncertainty).Values, []float32{float32(math.Inf(1)), 16, float32(math.NaN()), 12, 8, 0})
	f, row := newFibres(d, Standard.scale(Fibres, Limits{0, 180}), Limits{0, 1}, 16), make([]color.RGBA, 6)
	f.layer(row, 0, []int{0, 1, 2, 3, 4, 5})
	for p, want := range []int{0, 0, 0, 128, 256, 256} {
		if c := row[p]; f.strength(p) != want || (c.R == c.G && c.G == c.B) != (want == 0) || c.A != 255 {
			t.Errorf("pixel %d has strength %d and colour %v", p, f.strength(p), c)
		}
	}
	if d.Plane(lupchipman.Azimuth)[5] = float32(math.NaN()); f.strength(5) != 0 {
		t.Error("a model without an azimuth shows a direction")
	}
}

func TestExcludedPixelsStayOutOfTheElementsAndTheIntensity(t *testing.T) {
	f := plates(10, 20, 30, 40, 50, 60)
	f.Set(4, lupchipman.Matrix{{900, 9e4, 9e4, 9e4}, {9e4, 9e4}})
	f.Saturated = []bool{4: true, 5: false}
	for _, v := range []View{{Mode: Mosaic}, {Quantity: Of(lupchipman.Intensity)}} {
		sheet, row := sceneOf(t, f, f).Sheet(v, Held{}), make([]color.RGBA, 2)
		for _, pane := range sheet.Panes {
			if pane.Layer(row, 3, []int{0, 1}); row[0] == invalid || row[1] != invalid {
				t.Errorf("%v, %s: colours %v", v.Mode, pane.Title, row)
			}
		}
		for _, legend := range sheet.Legends {
			if legend.High > 2 {
				t.Errorf("%s reaches %v", legend.Label, legend.High)
			}
		}
	}
}

func TestBlendMixesEachChannelAlone(t *testing.T) {
	if got := blend(color.RGBA{255, 0, 200, 0}, color.RGBA{255, 100, 0, 0}, 64); got != (color.RGBA{255, 25, 150, 255}) {
		t.Errorf("got %v", got)
	}
}
