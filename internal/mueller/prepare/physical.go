package prepare

import (
	"quasiview/internal/engine/cpu"
	"quasiview/internal/format"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/sys/isa"
	"quasiview/internal/sys/memory"
)

// CorrectionLimit is the Correction from which a pixel stays invalid. Noise of
// 0.03 on every element, as in a single shot, gives a clear specimen about 0.03
// and seldom twice that; a row of the wrong sign gives it 0.5.
const CorrectionLimit = 0.1

// nearestPhysical is Cloude's filter.
var nearestPhysical = stage{
	settings: func(o *Options) []setting.Setting {
		return []setting.Setting{{
			Name: "nearest-physical", Label: "Nearest physical matrix", Value: setting.Switch{To: &o.NearestPhysical},
			Usage: "replace slightly unphysical matrices by the nearest physical ones (Cloude's filter)",
		}}
	},
	applied: func(o Options) []string { return when(o.NearestPhysical, "nearest physical") },
	start: func(Options, *format.Size) (Step, error) {
		set, err := isa.Choose()
		filter := cpu.NewCloude(set, CorrectionLimit)
		return func(f *Frame) {
			if !f.Noise.Known { // The filter hides noise that the uncertainty must count.
				f.Noise.Estimate(&f.Frame)
			}
			f.Correction = memory.Resized(f.Correction, f.Pixels())
			filter.Apply(&f.Frame, f.Correction)
			f.allowExclusions()
			for p, size := range f.Correction {
				if size >= CorrectionLimit {
					f.exclude(p, Unphysical)
				}
			}
		}, err
	},
}
