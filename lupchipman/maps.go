package lupchipman

import (
	"math"
)

// Map is one quantity of the decomposition.
type Map uint8

// The maps, in the order of their planes in a Result.
const (
	Azimuth Map = iota
	LinearRetardance
	CircularRetardance
	Retardance
	Depolarization
	Diattenuation
	LinearDiattenuation
	CircularDiattenuation
	DiattenuationAxis
	Polarizance
	Intensity
)

// MapInfo describes a map.
type MapInfo struct {
	Key      string // in files and on the command line
	Label    string
	Unit     string
	Min, Max float64 // the range of a physical pixel
	Period   float64 // zero unless the values wrap around
}

var maps = [...]MapInfo{
	Azimuth:               {"azimuth", "Azimuth", "°", 0, 180, 180},
	LinearRetardance:      {"linear_retardance", "Linear retardance", "°", 0, 180, 0},
	CircularRetardance:    {"circular_retardance", "Circular retardance", "°", -180, 180, 360},
	Retardance:            {"retardance", "Retardance", "°", 0, 180, 0},
	Depolarization:        {"depolarization", "Depolarisation", "", 0, 1, 0},
	Diattenuation:         {"diattenuation", "Diattenuation", "", 0, 1, 0},
	LinearDiattenuation:   {"linear_diattenuation", "Linear diattenuation", "", 0, 1, 0},
	CircularDiattenuation: {"circular_diattenuation", "Circular diattenuation", "", 0, 1, 0},
	DiattenuationAxis:     {"diattenuation_axis", "Diattenuation axis", "°", 0, 180, 180},
	Polarizance:           {"polarizance", "Polarisance", "", 0, 1, 0},
	Intensity:             {"intensity", "Intensity", "", 0, math.Inf(1), 0},
}

// Maps lists every map.
func Maps() []Map {
	all := make([]Map, len(maps))
	for i := range all {
		all[i] = Map(i)
	}
	return all
}

// Info describes m.
func (m Map) Info() MapInfo { return maps[m] }

func (m Map) String() string { return maps[m].Key }

// Difference returns a − b, the short way round if the map has a period.
func (info MapInfo) Difference(a, b float64) float64 {
	if info.Period == 0 {
		return a - b
	}
	return a - b - info.Period*math.RoundToEven((a-b)/info.Period)
}
