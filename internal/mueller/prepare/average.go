package prepare

import (
	"cmp"
	"fmt"

	"quasiview/internal/format"
	"quasiview/internal/mueller/noise"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/sys/isa"
)

var averaging = stage{
	settings: func(o *Options) []setting.Setting {
		o.Average = max(o.Average, 1)
		return []setting.Setting{{
			Name: "average", Label: "Average frames", Choices: []string{"1", "2", "4", "8", "12", "16"}, Value: setting.Number(&o.Average, 1, 256, "a whole number from 1 to 256"),
			Usage: "average each frame with those before it, `N` in all, where the scene is the same",
		}}
	},
	applied: func(o Options) []string {
		return when(o.Average > 1, fmt.Sprintf("averaged over up to %d frames", o.Average))
	},
	memory: func(o Options) int { return o.Average - 1 },
	start: func(o Options, size *format.Size) (Step, error) {
		set, err := isa.Choose()
		averager := &noise.Averager{Frames: o.Average}
		return func(f *Frame) {
			if f.first {
				averager.Forget()
			}
			if f.unwanted {
				averager.Remember(set, &f.Frame)
			} else {
				averager.Apply(set, &f.Frame, &f.Noise)
			}
		}, cmp.Or(err, affordPlanes(*size, 18*o.Average+5))
	},
}
