package prepare

import (
	"fmt"
	"slices"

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
			{Name: "clockwise", Label: "Angles run clockwise", Value: setting.Switch{To: &o.Clockwise},
				Usage: "the instrument counts angles clockwise, as seen on screen"},
			{Name: "left-handed", Label: "S3 has the other sign", Value: setting.Switch{To: &o.LeftHanded},
				Usage: "the instrument counts S3 the other way"},
			{Name: "azimuth-offset", Label: "Azimuth offset (°)", Value: setting.Number(&o.AzimuthOffset, -360, 360, "from -360 to 360 degrees"),
				Usage: "add `DEGREES` to the azimuth, by turning the matrices"},
		}
	},
	applied: func(o Options) []string {
		return slices.Concat(when(o.Mirror, "mirrored"), when(o.Clockwise, "clockwise"), when(o.LeftHanded, "left-handed"),
			when(o.AzimuthOffset != 0, fmt.Sprintf("azimuth offset %g°", o.AzimuthOffset)))
	},
	start: func(o Options, _ *format.Size) (Step, error) {
		// The offset turns the matrices, so that every map and factor agrees with it.
		left, right := lupchipman.CircularRetarder(2*o.AzimuthOffset), lupchipman.CircularRetarder(-2*o.AzimuthOffset)
		if o.Mirror {
			left = left.Mul(lupchipman.Mirror())
		}
		if o.Clockwise {
			left, right = left.Mul(lupchipman.Mirror()), lupchipman.Mirror().Mul(right)
		}
		if hand := lupchipman.Depolarizer(1, 1, -1); o.LeftHanded {
			left, right = left.Mul(hand), hand.Mul(right)
		}
		set, err := isa.Choose()
		transform := cpu.Transform{Left: cpu.Uniform(left), Dark: cpu.Uniform(lupchipman.Matrix{}), Right: cpu.Uniform(right)}
		return func(f *Frame) { transform.Apply(set, &f.Frame) }, err
	},
}
