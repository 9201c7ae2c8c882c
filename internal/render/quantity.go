package render

import (
	"quasiview/lupchipman"
)

// Quantity is something that a pane can show: one of the maps, or one made from them.
type Quantity uint8

// maxMaps leaves room for maps to come. A quantity's number is not stored anywhere.
const maxMaps = 32

// The quantities beyond the maps.
const (
	// Spread is the azimuth's local circular deviation, which marks tumour.
	Spread Quantity = maxMaps + iota
	// Fibres is the azimuth as hue over the intensity, with sticks.
	Fibres
	quantityCount
)

// Of returns the quantity of a map.
func Of(m lupchipman.Map) Quantity { return Quantity(m) }

// Quantities lists every quantity, in the order of the menus.
func Quantities() []Quantity {
	all := []Quantity{Of(lupchipman.Azimuth), Fibres, Spread}
	for _, m := range lupchipman.Maps()[1:] {
		all = append(all, Of(m))
	}
	return all
}

// Info describes the quantity.
func (q Quantity) Info() lupchipman.MapInfo {
	switch q {
	case Spread:
		return lupchipman.MapInfo{Key: "azimuth_spread", Label: "Azimuth spread", Unit: "°", Max: 180}
	case Fibres:
		info := lupchipman.Azimuth.Info()
		info.Key, info.Label = "fibres", "Fibres"
		return info
	default:
		return lupchipman.Map(q).Info()
	}
}

// Measured is the quantity whose values q shows.
func (q Quantity) Measured() Quantity {
	if q == Fibres {
		return Of(lupchipman.Azimuth)
	}
	return q
}
