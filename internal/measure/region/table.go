package region

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"quasiview/internal/format/textgrid"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/measure/stats"
	"quasiview/internal/mueller/pipeline"
	"quasiview/lupchipman"
)

// Source is the maps of one decomposition of a frame.
type Source struct {
	Capture string
	Frame   int
	Model   string
	Scale   pipeline.Scale
	Maps    []Map
}

// Row is what is measured of one map in one region. What is nil is unknown, or
// is not for this map or shape.
type Row struct {
	Capture string `json:"capture"`
	Frame   int    `json:"frame"`
	Region  string `json:"region"`
	Number  int    `json:"region_number"` // from 1, since names may repeat
	Class   string `json:"class,omitempty"`
	Shape   Kind   `json:"shape"`
	Model   string `json:"model"`
	Map     string `json:"map"`
	Unit    string `json:"unit"`

	Pixels    int            `json:"pixels"`
	Valid     int            `json:"valid_pixels"`
	Mean      metrics.Figure `json:"mean"`
	Deviation metrics.Figure `json:"std"`
	stats.Quartiles
	Circular bool `json:"circular"`

	WeightedMean *metrics.Figure `json:"weighted_mean,omitempty"`
	Coherence    *metrics.Figure `json:"coherence,omitempty"`
	Area         *metrics.Figure `json:"area_mm2,omitempty"`
	Length       *metrics.Figure `json:"length_mm,omitempty"`
	MeanNM       *metrics.Figure `json:"mean_nm,omitempty"`
	MedianNM     *metrics.Figure `json:"median_nm,omitempty"`
}

// Title is the region's name, with its class if that is another.
func (r Row) Title() string {
	if r.Class != "" && r.Class != r.Region {
		return r.Region + " (" + r.Class + ")"
	}
	return r.Region
}

// Row measures one map in a region, and leaves out where the map is from.
func (r Region) Row(m Map, scale pipeline.Scale) Row {
	sums := stats.Accumulator{Period: m.Period, Min: m.Min}
	values, pixels := r.Values(m)
	for _, v := range values {
		sums.Add(v)
	}
	s := sums.Summary()
	if !s.Mean.Applies() { // Angles that balance have no median either.
		values = nil
	}
	row := Row{
		Region: r.Name, Class: r.Class, Shape: r.Kind, Map: m.Key, Unit: strings.Replace(m.Unit, "°", "deg", 1), // Spreadsheets guess the encoding.
		Pixels: pixels, Valid: s.Count, Mean: s.Mean, Deviation: s.Deviation, Quartiles: stats.QuartilesOf(values, m.Period, m.Min), Circular: m.Period != 0,
	}
	if width, aspect := scale.PixelSize, aspectOf(scale); width != 0 && r.Kind == Line {
		row.Length = new(metrics.Figure(width * r.length(aspect)))
	} else if width != 0 {
		row.Area = new(metrics.Figure(float64(pixels) * width * width * aspect))
	}
	if perDegree := metrics.Figure(scale.Wavelength / 360); perDegree != 0 && strings.HasSuffix(m.Key, "retardance") {
		row.MeanNM, row.MedianNM = new(row.Mean*perDegree), new(row.Median*perDegree)
	}
	return row
}

// Table has a row for each region, source and map.
func Table(regions []Region, sources ...Source) (rows []Row) {
	for i, r := range regions {
		for _, source := range sources {
			weights := slices.IndexFunc(source.Maps, func(m Map) bool { return m.Key == lupchipman.LinearRetardance.String() })
			for _, m := range source.Maps {
				row := r.Row(m, source.Scale)
				row.Number, row.Capture, row.Frame, row.Model = i+1, source.Capture, source.Frame, source.Model
				if m.Key == lupchipman.Azimuth.String() && weights >= 0 {
					a := r.Alignment(m, source.Maps[weights])
					row.WeightedMean, row.Coherence = &a.Azimuth, &a.Coherence
				}
				rows = append(rows, row)
			}
		}
	}
	return rows
}

// WriteCSV writes rows under their headings. New columns go last.
func WriteCSV(w io.Writer, rows []Row) error {
	lines := [][]string{{
		"region", "shape", "capture", "frame", "model", "map", "unit", "pixels", "valid_pixels", "mean", "std", "circular", "weighted_mean", "coherence",
		"median", "q1", "q3", "area_mm2", "length_mm", "mean_nm", "median_nm", "class", "region_number",
	}}
	cell := func(f *metrics.Figure) string {
		if f == nil {
			return ""
		}
		return f.String()
	}
	for _, r := range rows {
		lines = append(lines, []string{
			textgrid.Cell(r.Region), string(r.Shape), textgrid.Cell(r.Capture), strconv.Itoa(r.Frame), textgrid.Cell(r.Model), r.Map, r.Unit,
			strconv.Itoa(r.Pixels), strconv.Itoa(r.Valid), r.Mean.String(), r.Deviation.String(), strconv.FormatBool(r.Circular), cell(r.WeightedMean), cell(r.Coherence),
			r.Median.String(), r.Lower.String(), r.Upper.String(), cell(r.Area), cell(r.Length), cell(r.MeanNM), cell(r.MedianNM), textgrid.Cell(r.Class), strconv.Itoa(r.Number),
		})
	}
	return csv.NewWriter(w).WriteAll(lines)
}
