package extra

import (
	"math"
	"slices"
)

// Stored returns the source of a result that has no frame. Of the maps that
// need one, those that are not given are NaN.
func Stored(pixels int, planes map[Map][]float32) *Source {
	s := new(Source)
	for m := range Count {
		if table[m].family.ofFrame == nil {
			continue
		}
		first, count := m.relatives()
		kept := &s.shared.families[first]
		kept.once.Do(func() { kept.planes = slices.Repeat([]float32{float32(math.NaN())}, count*pixels) })
		copy(kept.planes[int(m-first)*pixels:], planes[m])
	}
	return s
}
