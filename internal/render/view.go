package render

import "quasiview/internal/mueller/extra"

// Mode is a way to arrange a model's result and the exact one.
type Mode uint8

// The modes.
const (
	SideBySide Mode = iota
	Swipe
	Difference
	Overlay
	Single
	Grid
	Mosaic
)

// Modes lists every mode.
func Modes() []Mode { return []Mode{SideBySide, Swipe, Difference, Overlay, Single, Grid, Mosaic} }

// String is the mode's name, which settings store.
func (m Mode) String() string {
	return [...]string{"Side by side", "Swipe", "Difference", "Overlay", "Model alone", "Main maps", "Elements"}[m]
}

// View is what to show of a scene.
type View struct {
	Mode     Mode
	Quantity Quantity
	Palette  Palette
	// Ultrasound scenes show Echo in place of Quantity.
	Ultrasound bool
	Echo       Echo
	// Divider is where Swipe changes from model to exact, as a share of the pane.
	Divider float64
	// Opacity is that of the exact SVD over the model, from 0 to 1.
	Opacity float64
	// Thresholds are the differences that Overlay highlights. Zero chooses one.
	Thresholds [quantityCount]float64
	// Fade is the azimuth's uncertainty, in degrees, from which fibres have no colour.
	Fade   float64
	Sticks bool
}

// DefaultView is that of a first start.
var DefaultView = View{Divider: 0.5, Opacity: 0.5, Fade: 16, Sticks: true}

// Shown lists the quantities in the view.
func (v View) Shown() []Quantity {
	switch v.Mode {
	case Mosaic:
		return nil
	case Grid:
		return mainMaps
	default:
		return []Quantity{v.Quantity}
	}
}

// Extras are the maps beyond the decomposition's that the view is made from.
func (v View) Extras() (maps extra.Set) {
	for _, q := range v.Shown() {
		if m, is := q.extra(); is {
			maps = maps.With(m)
		} else if q == Fibres {
			maps = maps.With(extra.AzimuthUncertainty)
		}
	}
	return maps
}

// Range names a colour scale whose limits can be held.
type Range struct {
	Quantity                                        Quantity
	Difference, Elements, Diagonal, Ultrasound, Raw bool
}

// Range names the view's scale. Grid's panes each have that of their quantity.
func (v View) Range() Range {
	if v.Ultrasound {
		return Range{Ultrasound: true, Difference: v.Mode == Difference}
	}
	if v.Mode == Mosaic {
		return Range{Elements: true}
	}
	return Range{Quantity: v.Quantity.Measured(), Difference: v.Mode == Difference}
}

// Held are the limits in use. Making a sheet adds those that it lacks, from the
// data at hand, so they hold still from then on.
type Held map[Range]Limits

func (h Held) limits(r Range, auto func() Limits) Limits {
	if _, held := h[r]; !held {
		h[r] = auto()
	}
	return h[r]
}
