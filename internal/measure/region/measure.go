package region

import (
	"encoding/csv"
	"image"
	"io"
	"math"
	"slices"
	"strconv"

	"quasiview/internal/format/textgrid"
	"quasiview/internal/measure/stats"
	"quasiview/lupchipman"
)

// Map is one quantity over a picture.
type Map struct {
	lupchipman.MapInfo
	Picture image.Point
	Values  []float32
	Valid   []bool // nil if all are
}

func (m Map) at(p int) float64 {
	if p < 0 || m.Valid != nil && !m.Valid[p] {
		return math.NaN()
	}
	return float64(m.Values[p])
}

// Measure summarises the valid pixels of a region, and counts all of them.
func (r Region) Measure(m Map) (summary stats.Summary, pixels int) {
	sums := stats.Accumulator{Period: m.Period, Min: m.Min}
	for p := range r.Pixels(m.Picture) {
		sums.Add(m.at(p))
		pixels++
	}
	return sums.Summary(), pixels
}

// Alignment says how the fibres of a region's valid pixels lie.
func (r Region) Alignment(azimuth, linearRetardance Map) stats.Alignment {
	var fibres stats.Fibres
	for p := range r.Pixels(azimuth.Picture) {
		fibres.Add(azimuth.at(p), linearRetardance.at(p))
	}
	return fibres.Alignment()
}

// Rose counts a region's valid azimuths in steps of 10°.
func (r Region) Rose(azimuth Map) []int {
	counts := make([]int, 18)
	for p := range r.Pixels(azimuth.Picture) {
		if v := azimuth.at(p); v >= 0 {
			counts[int(v/10)%len(counts)]++
		}
	}
	return counts
}

// Profile returns the values along a line, a pixel apart, with NaN for none.
func (r Region) Profile(m Map) []float64 {
	var values []float64
	for _, p := range r.path(m.Picture) {
		values = append(values, m.at(p))
	}
	return values
}

// Source is the maps of one decomposition of a frame.
type Source struct {
	Capture string
	Frame   int
	Model   string
	Maps    []Map
}

// alignmentCells are empty unless m is the azimuth, and the source has its weights.
func (s Source) alignmentCells(r Region, m Map) []string {
	weights := slices.IndexFunc(s.Maps, func(m Map) bool { return m.Key == lupchipman.LinearRetardance.String() })
	if m.Key != lupchipman.Azimuth.String() || weights < 0 {
		return []string{"", ""}
	}
	a := r.Alignment(m, s.Maps[weights])
	return []string{a.Azimuth.String(), a.Coherence.String()}
}

// WriteCSV writes a row for each region, source and map.
func WriteCSV(w io.Writer, regions []Region, sources []Source) error {
	rows := [][]string{{
		"region", "shape", "capture", "frame", "model", "map", "unit", "pixels", "valid_pixels", "mean", "std", "circular", "weighted_mean", "coherence",
	}}
	for _, r := range regions {
		for _, source := range sources {
			for _, m := range source.Maps {
				s, pixels := r.Measure(m)
				unit := m.Unit
				if unit == "°" {
					unit = "deg" // Spreadsheets guess the encoding.
				}
				rows = append(rows, append([]string{
					textgrid.Cell(r.Name), string(r.Kind), textgrid.Cell(source.Capture), strconv.Itoa(source.Frame), textgrid.Cell(source.Model),
					m.Key, unit, strconv.Itoa(pixels), strconv.Itoa(s.Count), s.Mean.String(), s.Deviation.String(), strconv.FormatBool(m.Period != 0),
				}, source.alignmentCells(r, m)...))
			}
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}
