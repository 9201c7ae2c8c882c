package region

import (
	"bytes"
	"image"
	"reflect"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

const quPath = `{"type":"FeatureCollection","features":[
{"type":"Feature","geometry":{"type":"MultiPolygon","coordinates":[[[[0,0],[3,0],[3,3],[0,3],[0,0]],[[1,1],[2,1],[2,2],[1,2],[1,1]]],[[[5,0],[6,0],[6,1],[5,1],[5,0]]]]},
 "properties":{"classification":{"name":"Tumor","color":[200,0,0]}}},
{"type":"Feature","geometry":{"type":"Point","coordinates":[4.5,2.5]},"properties":{"name":7,"classification":{"names":["Stroma","Positive"]}}},
{"type":"Feature","geometry":null},
{"type":"Feature","geometry":{"type":"MultiPoint","coordinates":[[1,3],[99,1],[2,0]]}}]}`

func TestQuPathsClassesPartsHolesAndPointsAreKept(t *testing.T) {
	got, _, err := Read(strings.NewReader(quPath))
	if testkit.Must(t, err); len(got) != 3 {
		t.Fatal(got)
	}
	for i, want := range []Region{
		{Name: "Tumor", Class: "Tumor", pixels: []int{0, 1, 2, 5, 10, 12, 20, 21, 22}}, {Name: "7", Class: "Stroma: Positive", pixels: []int{24}}, {Name: "Region 4", pixels: []int{31, 2}},
	} {
		if r := got[i]; r.Name != want.Name || r.Class != want.Class || !slices.Equal(slices.Collect(r.Pixels(image.Pt(10, 4))), want.pixels) {
			t.Errorf("%v, want %v", r, want)
		}
	}
	var file bytes.Buffer
	testkit.Must(t, Write(&file, got, Origin{}))
	if again, _, err := Read(&file); err != nil || !reflect.DeepEqual(again, got) {
		t.Errorf("%v, %v", again, err)
	}
}

func TestRegionsFollowTheBinning(t *testing.T) {
	_, released, err := Read(strings.NewReader(`{"type":"FeatureCollection","quasiview":{"format_version":1,"capture":"a.npy with --bin 2","width":10,"height":6}}`))
	if err != nil || released != (Origin{"a.npy", Grid{10, 6, 2}}) {
		t.Fatal(released, err)
	}
	drawn := []Region{Between(Line, at(0, 0), at(6, 3))}
	for to, want := range map[Grid]float64{{21, 13, 1}: 12, {7, 4, 3}: 4, {10, 6, 1}: 6, {22, 13, 1}: 0, {13, 21, 1}: 0} {
		if got, fit := released.Carry(drawn, to); fit != (want != 0) || fit && got[0].Rings[0][1].X != want {
			t.Errorf("onto %v: %v, %v", to, got, fit)
		}
	}
}

func TestSizesAndRetardanceHaveUnits(t *testing.T) {
	m := Map{MapInfo: lupchipman.LinearRetardance.Info(), Picture: image.Pt(8, 4), Values: slices.Repeat([]float32{90}, 32)}
	scale := pipeline.Scale{PixelSize: 0.5, Wavelength: 600, Aspect: 2}
	area, line := Between(Rectangle, at(0, 0), at(3, 2)).Row(m, scale), Between(Line, at(0, 0), at(3, 2)).Row(m, scale)
	testkit.Near(t, "the area", float64(*area.Area), 3, 1e-12)
	testkit.Near(t, "the length", float64(*line.Length), 2.5, 1e-12)
	testkit.Near(t, "a quarter wave", float64(*area.MedianNM), 150, 1e-9)
}
