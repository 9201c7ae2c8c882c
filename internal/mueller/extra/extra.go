// Package extra holds the maps beyond those of the decomposition. Each is
// computed when it is first asked for, so it costs nothing otherwise.
package extra

import (
	"quasiview/internal/measure/stats"
	"quasiview/internal/mueller/noise"
	"quasiview/lupchipman"
)

// Map is one of those maps. Flags, files, menus and regions follow from its row in the table.
type Map uint8

// The maps. Those of one family follow one another.
const (
	AzimuthSpread Map = iota
	AzimuthUncertainty
	PhysicalCorrection
	Entropy
	Purity1
	Purity2
	Purity3
	DepolarizationIndex
	DifferentialAzimuth
	DifferentialLinearRetardance
	DifferentialCircularRetardance
	DifferentialDiattenuation
	DifferentialDepolarization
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

	Entropy:             {lupchipman.MapInfo{Key: "entropy", Label: "Entropy", Max: 1}, 0, &purity},
	Purity1:             {lupchipman.MapInfo{Key: "purity_1", Label: "Purity 1", Max: 1}, 0, &purity},
	Purity2:             {lupchipman.MapInfo{Key: "purity_2", Label: "Purity 2", Max: 1}, 0, &purity},
	Purity3:             {lupchipman.MapInfo{Key: "purity_3", Label: "Purity 3", Max: 1}, 0, &purity},
	DepolarizationIndex: {lupchipman.MapInfo{Key: "depolarization_index", Label: "Depolarisation index", Max: 1}, 0, &purity},

	DifferentialAzimuth:            {besides(lupchipman.Azimuth), 0, &differential},
	DifferentialLinearRetardance:   {besides(lupchipman.LinearRetardance), 0, &differential},
	DifferentialCircularRetardance: {besides(lupchipman.CircularRetardance), 0, &differential},
	DifferentialDiattenuation:      {besides(lupchipman.Diattenuation), 0, &differential},
	DifferentialDepolarization:     {besides(lupchipman.Depolarization), 0, &differential},
}

// family is the maps that are computed together. It has one of these functions,
// which fills dst with a plane for each map, in the table's order.
type family struct {
	ofFrame  func(dst []float32, s *Source) // the same for every model
	ofResult func(dst []float32, r *lupchipman.Result)
}

var (
	spread = family{ofResult: func(dst []float32, r *lupchipman.Result) {
		stats.AzimuthSpread(dst, r.Plane(lupchipman.Azimuth), r.Valid, r.Width)
	}}
	uncertainty = family{ofFrame: func(dst []float32, s *Source) { noise.AzimuthUncertainty(dst, &s.Frame.Frame, s.Noise) }}
	correction  = family{ofFrame: func(dst []float32, s *Source) { clear(dst[copy(dst, s.Correction):]) }}
)

// Info describes m.
func (m Map) Info() lupchipman.MapInfo { return table[m].MapInfo }

// Usual is the top of m's colour scale, or zero if that follows the data.
func (m Map) Usual() float64 { return table[m].usual }

// ofFrame reports whether m is the same for every model.
func (m Map) ofFrame() bool { return table[m].family.ofFrame != nil }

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
