package extra

import (
	"math"
	"strings"
	"sync"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

var (
	purity       = family{ofFrame: onEngine((*cpu.OtherMaps).Purity, purityOf)}
	differential = family{ofFrame: onEngine((*cpu.OtherMaps).Differential, differentialOf)}

	crews = sync.Pool{New: func() any { return new(cpu.OtherMaps) }}
)

// onEngine computes a family on cpu, unless the source asks for the reference.
func onEngine(fast func(*cpu.OtherMaps, isa.Set, []float32, *lupchipman.Frame), plain func(*mat.Dense) five) func([]float32, *Source) {
	return func(dst []float32, s *Source) {
		if s.Reference {
			plainly(dst, &s.Frame.Frame, plain)
			return
		}
		crew := crews.Get().(*cpu.OtherMaps)
		defer crews.Put(crew)
		set, _ := isa.Choose() // Opening an engine reports a bad choice.
		fast(crew, set, dst, &s.Frame.Frame)
	}
}

// besides describes the differential map that gives a second opinion on m.
func besides(m lupchipman.Map) lupchipman.MapInfo {
	info := m.Info()
	info.Key, info.Label = differentialPrefix+info.Key, "Differential "+strings.ToLower(info.Label)
	return info
}

const differentialPrefix = "differential_"

// Counterpart returns the Lu–Chipman map that a differential one gives a second opinion on.
func (m Map) Counterpart() (other lupchipman.Map, has bool) {
	if key, is := strings.CutPrefix(m.String(), differentialPrefix); is {
		for _, other := range lupchipman.Maps() {
			if other.String() == key {
				return other, true
			}
		}
	}
	return 0, false
}

// OfPurity reports whether m is the entropy or an index of purity or depolarisation.
func (m Map) OfPurity() bool { return table[m].family == &purity }

// IsDifferential reports whether m comes from the matrix's logarithm.
func (m Map) IsDifferential() bool { return table[m].family == &differential }

// ManyWithoutLogarithm is the share of pixels from which a half-wave of retardance, as from a mirror, is the likely cause.
const ManyWithoutLogarithm = 0.1

// WithoutLogarithm is the share of the frame's physical pixels that have no differential maps. It looks at a few thousand.
func (s *Source) WithoutLogarithm() float64 {
	values := s.shared.plane(DifferentialDepolarization, s.Pixels(), s, nil)
	physical, without := 0.0, 0.0
	for p := 0; p < len(values); p += 1 + len(values)/2003 {
		if s.At(p).Physical(0.02) {
			if physical++; math.IsNaN(float64(values[p])) {
				without++
			}
		}
	}
	return without / max(physical, 1)
}
