package region

import (
	"bytes"
	"image"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func at(x, y float64) r2.Vec { return r2.Vec{X: x, Y: y} }

func TestPixelsAreThoseWhoseMiddlesAreInside(t *testing.T) {
	picture := image.Pt(10, 4)
	frame := Between(Rectangle, at(0, 0), at(3, 3))
	frame.Rings = append(frame.Rings, Between(Rectangle, at(1, 1), at(2, 2)).Rings...)
	for _, c := range []struct {
		Region
		want []int
	}{
		{Between(Rectangle, at(9.4, 2.6), at(7.4, 0.6)), []int{17, 18, 27, 28}},
		{Between(Rectangle, at(-5, 3), at(1, 99)), []int{30}},
		{Region{Kind: Polygon, Rings: [][]r2.Vec{{at(0, 0), at(3.2, 0), at(0, 3.2)}}}, []int{0, 1, 2, 10, 11, 20}},
		{frame, []int{0, 1, 2, 10, 12, 20, 21, 22}},
		{Between(Line, at(2.5, 3.5), at(2.5, -2)), []int{32, 22, 12, 2}},
	} {
		if got := slices.Collect(c.Pixels(picture)); !slices.Equal(got, c.want) {
			t.Errorf("%v: %v, want %v", c.Region, got, c.want)
		}
	}
	area := len(slices.Collect(Between(Ellipse, at(0, 0), at(300, 100)).Pixels(image.Pt(300, 100))))
	testkit.Near(t, "the ellipse's area", float64(area), math.Pi*150*50, 40)
}

func sample() []Region {
	regions := []Region{Between(Rectangle, at(1, 2), at(3.5, 4)), Between(Line, at(0, 0), at(5, 1))}
	regions[0].Name, regions[1].Name = "=tumour ä", "cut"
	return regions
}

func TestVersion1RegionsStillOpenAndAreWrittenAlike(t *testing.T) {
	file, err := os.ReadFile("testdata/regions-v1.geojson")
	testkit.Must(t, err)
	got, origin, err := Read(bytes.NewReader(file))
	if err != nil || !reflect.DeepEqual(got, sample()) || origin != (Origin{"a.npy", Grid{Width: 7, Height: 5}}) {
		t.Errorf("%v, %v, %v", got, origin, err)
	}
	var again bytes.Buffer
	if testkit.Must(t, Write(&again, got, origin)); !bytes.Equal(again.Bytes(), file) {
		t.Errorf("wrote %s", &again)
	}
}

const foreign = "\ufeff" + `[{"type":"Feature","properties":null,"geometry":{"type":"MultiPolygon","coordinates":[[[[0,0],[2,0],[0,2],[0,0]]],[[[5,5],[6,5],[5,6]]]]}}]`

func TestOtherProgramsRegions(t *testing.T) {
	if got, _, err := Read(strings.NewReader(foreign)); err != nil || len(got) != 1 || len(got[0].Rings) != 2 || len(got[0].Rings[0]) != 3 || got[0].Name != "Region 1" {
		t.Errorf("%v, %v", got, err)
	}
	for text, want := range map[string]string{
		foreign[:60]: "not whole GeoJSON", `{"a":1}`: "no GeoJSON features", `{"quasiview":{"format_version":2}}`: "update quasiview",
		strings.Replace(foreign, "MultiPolygon", "Circle", 1): `"Circle" cannot be a region`, strings.Replace(foreign, "[6,5]", "[6]", 1): "coordinates",
	} {
		_, _, err := Read(strings.NewReader(text))
		testkit.Fails(t, err, want)
	}
}

func TestStatisticsLeaveOutInvalidPixelsAndKeepNamesText(t *testing.T) {
	m := Map{Picture: image.Pt(4, 4), Values: slices.Repeat([]float32{9, 178, 4, 90}, 4), Valid: slices.Repeat([]bool{true, true, true, false}, 4)}
	m.Key, m.Period = "azimuth", 180
	r := Between(Rectangle, at(1, 0), at(4, 2))
	r.Name = "=tumour"
	var table strings.Builder
	testkit.Must(t, WriteCSV(&table, Table([]Region{r}, Source{Model: "exact", Maps: []Map{m}})))
	if rose := r.Rose(m); !strings.Contains(table.String(), "\n'=tumour,rectangle,,0,exact,azimuth,,6,4,1,3.00") || rose[0] != 2 || rose[17] != 2 || rose[9] != 0 {
		t.Errorf("%s%v", &table, rose)
	}
}

func FuzzRead(f *testing.F) {
	file, _ := os.ReadFile("testdata/regions-v1.geojson")
	f.Add(file)
	f.Add([]byte(foreign))
	f.Fuzz(func(t *testing.T, data []byte) {
		regions, origin, err := Read(bytes.NewReader(data))
		if err != nil {
			return
		}
		var file bytes.Buffer
		testkit.Must(t, Write(&file, regions, origin))
		if again, _, err := Read(&file); err != nil || !reflect.DeepEqual(again, regions) {
			t.Errorf("%v came back as %v, %v", regions, again, err)
		}
	})
}

func TestTheAzimuthsRowHasItsWeightedMeanAndCoherence(t *testing.T) {
	valid := []bool{true, true, false}
	azimuth := Map{lupchipman.Azimuth.Info(), image.Pt(3, 1), []float32{20, 110, 60}, valid}
	retardance := Map{lupchipman.LinearRetardance.Info(), image.Pt(3, 1), []float32{10, 30, 90}, valid}
	var table strings.Builder
	testkit.Must(t, WriteCSV(&table, Table([]Region{Between(Rectangle, at(0, 0), at(3, 1))}, Source{Maps: []Map{azimuth, retardance}})))
	for _, want := range []string{",circular,weighted_mean,coherence,median,", ",azimuth,deg,3,2,,", ",true,110,0.5,,,,", ",20,10,false,,,20,15,25,"} {
		if !strings.Contains(table.String(), want) {
			t.Errorf("%q is not in\n%s", want, &table)
		}
	}
}
