package render

import (
	"sync"

	"quasiview/internal/measure/stats"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

// Decomposition is a result with the words that go on its pane.
type Decomposition struct {
	*lupchipman.Result
	Title, Note string

	spread     []float32
	spreadOnce sync.Once
}

// Reuse returns an empty decomposition in the memory of d, which may be nil.
func (d *Decomposition) Reuse() *Decomposition {
	if d == nil {
		return &Decomposition{Result: new(lupchipman.Result)}
	}
	return &Decomposition{Result: d.Result, spread: d.spread}
}

// Field returns a quantity's values.
func (d *Decomposition) Field(q Quantity) Field {
	if q != Spread {
		return Field{Values: d.Plane(lupchipman.Map(q.Measured())), Valid: d.Valid}
	}
	d.spreadOnce.Do(func() {
		d.spread = memory.Resized(d.spread, d.Pixels())
		stats.AzimuthSpread(d.spread, d.Plane(lupchipman.Azimuth), d.Valid, d.Width)
	})
	return Field{Values: d.spread, Valid: d.Valid}
}

// autoLimits returns limits that suit a quantity's values.
func (d *Decomposition) autoLimits(q Quantity) Limits {
	info := q.Info()
	whole := Limits{info.Min, info.Max}
	if info.Period == 180 {
		return whole
	}
	if q == Spread {
		return Limits{0, 40} // as is usual for brain tissue
	}
	limits := d.Field(q).limits()
	if info.Min < 0 {
		if limits = limits.symmetric(); limits.High > info.Max/2 {
			return whole
		}
	}
	if limits.Low < info.Max && limits.High > info.Min {
		limits = Limits{max(limits.Low, info.Min), min(limits.High, info.Max)}
	}
	return limits
}
