// Package extra holds the maps beyond those of the decomposition. Each is
// computed when it is first asked for, so it costs nothing otherwise.
package extra

import (
	"quasiview/internal/measure/stats"
	"quasiview/internal/mueller/noise"
	"quasiview/internal/mueller/prepare"
	"quasiview/lupchipman"
)

// Map is one of those maps. Flags, files, menus and regions follow from its row in the table.
type Map uint8

// The maps. Those of one family follow one another.
const (
	AzimuthSpread Map = iota
	AzimuthUncertainty
	PhysicalCorrection
	// Count is their number.
	Count
)

var table = [Count]struct {
	lupchipman.MapInfo
	usual  float64
	family *family
}{
	AzimuthSpread:      {lupchipman.MapInfo{Key: "azimuth_spread", Label: "Azimuth spread", Unit: "°", Max: 180}, 40, &spread}, // as is usual for brain tissue
	AzimuthUncertainty: {lupchipman.MapInfo{Key: "azimuth_uncertainty", Label: "Azimuth uncertainty", Unit: "°", Max: 90}, 0, &uncertainty},
	PhysicalCorrection: {lupchipman.MapInfo{Key: "physical_correction", Label: "Physical correction", Max: 1}, 0, &correction},
}

// family is the maps that are computed together. It has one of these functions,
// which fills dst with a plane for each map, in the table's order.
type family struct {
	ofFrame  func(dst []float32, f *prepare.Frame) // the same for every model
	ofResult func(dst []float32, r *lupchipman.Result)
}

var (
	spread = family{ofResult: func(dst []float32, r *lupchipman.Result) {
		stats.AzimuthSpread(dst, r.Plane(lupchipman.Azimuth), r.Valid, r.Width)
	}}
	uncertainty = family{ofFrame: func(dst []float32, f *prepare.Frame) { noise.AzimuthUncertainty(dst, &f.Frame, f.Noise) }}
	correction  = family{ofFrame: func(dst []float32, f *prepare.Frame) { clear(dst[copy(dst, f.Correction):]) }}
)

// Info describes m.
func (m Map) Info() lupchipman.MapInfo { return table[m].MapInfo }

// Usual is the top of m's colour scale, or zero if that follows the data.
func (m Map) Usual() float64 { return table[m].usual }

func (m Map) String() string { return table[m].Key }

// relatives returns the first map of m's family, and the number of its maps.
func (m Map) relatives() (first Map, count int) {
	for other := range Count {
		if table[other].family == table[m].family {
			if count++; count == 1 {
				first = other
			}
		}
	}
	return first, count
}
