package prepare

import (
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"quasiview/internal/format"
	"quasiview/internal/mueller/setting"
)

// Level is a value of M11, or Auto.
type Level float64

// Auto finds the level in each frame.
const Auto Level = -1

func (l Level) String() string {
	if l == Auto {
		return "auto"
	}
	return strconv.FormatFloat(float64(l), 'g', -1, 64)
}

// Type is pflag's name for it.
func (Level) Type() string { return "level" }

// Set takes a number or "auto".
func (l *Level) Set(text string) error {
	if strings.EqualFold(text, "auto") {
		*l = Auto
		return nil
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || !(v >= 0 && v <= math.MaxFloat32) {
		return errors.New("it must be auto, or an intensity of 0 or more")
	}
	*l = Level(v)
	return nil
}

// MarshalJSON writes a number or "auto".
func (l Level) MarshalJSON() ([]byte, error) {
	if l == Auto {
		return json.Marshal(l.String())
	}
	return json.Marshal(float64(l))
}

// UnmarshalJSON reads what MarshalJSON writes.
func (l *Level) UnmarshalJSON(text []byte) error { return l.Set(strings.Trim(string(text), `"`)) }

// minIntensity excludes dark pixels.
var minIntensity = stage{
	settings: func(o *Options) []setting.Setting {
		return []setting.Setting{{
			Name: "min-intensity", Label: "Least intensity, or auto", Value: &o.MinIntensity,
			Usage: "leave out pixels whose M11 is below `VALUE`; auto finds a dark background",
		}}
	},
	applied: func(o Options) []string {
		return when(o.MinIntensity != 0, "minimum intensity "+o.MinIntensity.String())
	},
	start: func(o Options, _ *format.Size) (Step, error) {
		var b background
		return func(f *Frame) {
			level := float32(o.MinIntensity)
			if o.MinIntensity == Auto {
				level = b.level(f)
			}
			f.allowExclusions()
			for p, m11 := range f.Plane(0, 0) {
				if m11 < level {
					f.exclude(p, Dark)
				}
			}
		}, nil
	},
}

// background tells a dark surround from a specimen's own darker parts by where
// it lies: along the picture's rim.
type background struct{ all, rim []float32 }

// level lies a little above the rim's dark parts, if they have less than about
// half of the specimen's light. It is continuous in the intensities, so a stream
// does not flicker, and no frame depends on those before it.
func (b *background) level(f *Frame) float32 {
	b.sample(f)
	if len(b.rim) == 0 {
		return 0
	}
	// The second term finds a specimen that fills little of the picture, but not glints.
	bright := max(quantile(b.all, 0.95), quantile(b.all, 0.995)/4)
	if bright <= 0 {
		return 0
	}
	const surely, surelyNot, clearance = 0.45, 0.55, 0.15
	dark := max(0, quantile(b.rim, 0.1))
	belief := min(1, max(0, (surelyNot-dark/bright)/(surelyNot-surely)))
	return belief * (dark + clearance*(bright-dark))
}

// sample sorts the intensities on a grid, without glare.
func (b *background) sample(f *Frame) {
	const cells, rimCells = 64, 3
	b.all, b.rim = slices.Grow(b.all[:0], cells*cells), slices.Grow(b.rim[:0], cells*cells)
	for cell := range cells * cells {
		x, y := cell%cells, cell/cells
		p := (2*y+1)*f.Height/(2*cells)*f.Width + (2*x+1)*f.Width/(2*cells)
		if m11 := f.Data[p]; f.Reason(p) > NearGlare && math.Abs(float64(m11)) <= math.MaxFloat32 {
			if b.all = append(b.all, m11); min(x, y, cells-1-x, cells-1-y) < rimCells {
				b.rim = append(b.rim, m11)
			}
		}
	}
	slices.Sort(b.all)
	slices.Sort(b.rim)
}

func quantile(sorted []float32, share float64) float32 {
	return sorted[int(share*float64(len(sorted)))]
}
