package prepare

import (
	"fmt"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/format"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

// conventions turns an instrument's matrices into ours.
var conventions = stage{
	settings: func(o *Options) []setting.Setting {
		return []setting.Setting{
			{Name: "mirror", Label: "Mirror (reflection set-up)", Value: setting.Switch{To: &o.Mirror},
				Usage: "multiply by diag(1, 1, −1, −1) from the left, for reflection set-ups"},
			{Name: "azimuth-offset", Label: "Azimuth offset (°)", Value: setting.Number(&o.AzimuthOffset, -360, 360, "from -360 to 360 degrees"),
				Usage: "add `DEGREES` to the azimuth, by turning the matrices"},
		}
	},
	applied: func(o Options) []string {
		return append(when(o.Mirror, "mirrored"), when(o.AzimuthOffset != 0, fmt.Sprintf("azimuth offset %g°", o.AzimuthOffset))...)
	},
	start: func(o Options, _ *format.Size) (Step, error) {
		// The offset turns the matrices, so that every map and factor agrees with it.
		left, right := lupchipman.CircularRetarder(2*o.AzimuthOffset), lupchipman.CircularRetarder(-2*o.AzimuthOffset)
		if o.Mirror {
			left = left.Mul(lupchipman.Mirror())
		}
		set, err := isa.Choose()
		transform := cpu.Transform{Left: cpu.Uniform(left), Dark: cpu.Uniform(lupchipman.Matrix{}), Right: cpu.Uniform(right)}
		return func(f *lupchipman.Frame) { transform.Apply(set, f) }, err
	},
}
