package prepare

import (
	"cmp"
	"fmt"

	"quasiview/internal/format"
	"quasiview/internal/mueller/noise"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/sys/isa"
	"quasiview/internal/sys/memory"
)

var denoising = stage{
	settings: func(o *Options) []setting.Setting {
		o.DenoiseStrength = cmp.Or(o.DenoiseStrength, 1)
		return []setting.Setting{
			{Name: "denoise", Label: "Denoise", Value: setting.Switch{To: &o.Denoise},
				Usage: "smooth away the frame's own noise, and keep its edges"},
			{Name: "denoise-strength", Label: "Strength", Value: setting.Number(&o.DenoiseStrength, 0.1, 10, "from 0.1 to 10"),
				Usage: "how many `TIMES` the noise a difference may be, and still be smoothed by --denoise"},
		}
	},
	applied: func(o Options) []string {
		if strength := cmp.Or(o.DenoiseStrength, 1); strength != 1 {
			return when(o.Denoise, fmt.Sprintf("denoised at strength %g", strength))
		}
		return when(o.Denoise, "denoised")
	},
	start: func(o Options, size *format.Size) (Step, error) {
		set, err := isa.Choose()
		denoiser := &noise.Denoiser{Strength: cmp.Or(o.DenoiseStrength, 1)}
		return func(f *Frame) { denoiser.Apply(set, &f.Frame, &f.Noise) }, cmp.Or(err, affordPlanes(*size, 3*16+2))
	},
}

func affordPlanes(size format.Size, planes int) error {
	return memory.Require(4 * int64(planes) * int64(size.Width) * int64(size.Height))
}
