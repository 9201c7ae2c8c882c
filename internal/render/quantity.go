package render

import (
	"slices"

	"quasiview/internal/mueller/extra"
	"quasiview/lupchipman"
)

// Quantity is something that a pane can show: one of the maps, or one made from them.
type Quantity uint8

// maxMaps leaves room for maps to come. A quantity's number is not stored anywhere.
const maxMaps = 32

// The quantities beyond the decomposition's maps.
const (
	// Fibres is the azimuth as hue over the intensity, with sticks.
	Fibres Quantity = maxMaps + iota
	firstExtra
	quantityCount = firstExtra + Quantity(extra.Count)

	// Spread is the azimuth's local circular deviation, which marks tumour.
	Spread = firstExtra + Quantity(extra.AzimuthSpread)
	// Uncertainty is the azimuth's standard deviation from noise.
	Uncertainty = firstExtra + Quantity(extra.AzimuthUncertainty)
)

// Of returns the quantity of a map.
func Of(m lupchipman.Map) Quantity { return Quantity(m) }

func ofExtra(m extra.Map) Quantity { return firstExtra + Quantity(m) }

// Stored lists the quantities of a result: the decomposition's maps, and then the chosen ones.
func Stored(chosen extra.Set) (all []Quantity) {
	for _, m := range lupchipman.Maps() {
		all = append(all, Of(m))
	}
	for _, m := range chosen.Maps() {
		all = append(all, ofExtra(m))
	}
	return all
}

// Quantities lists every quantity, in the order of the menus.
func Quantities() []Quantity {
	first := []Quantity{Of(lupchipman.Azimuth), Fibres, Spread, Uncertainty}
	return append(first, slices.DeleteFunc(Stored(extra.All), func(q Quantity) bool { return slices.Contains(first, q) })...)
}

// extra returns q's map, if that is one of package extra.
func (q Quantity) extra() (m extra.Map, is bool) { return extra.Map(q - firstExtra), q >= firstExtra }

// Info describes the quantity.
func (q Quantity) Info() lupchipman.MapInfo {
	if m, is := q.extra(); is {
		return m.Info()
	}
	info := lupchipman.Map(q.Measured()).Info()
	if q == Fibres {
		info.Key, info.Label = "fibres", "Fibres"
	}
	return info
}

func (q Quantity) String() string { return q.Info().Key }

// Measured is the quantity whose values q shows.
func (q Quantity) Measured() Quantity {
	if q == Fibres {
		return Of(lupchipman.Azimuth)
	}
	return q
}
