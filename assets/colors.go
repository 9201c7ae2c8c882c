package assets

import (
	"image/color"
	"math"
)

// Table is a colour scale from its low end to its high end.
type Table [256]color.RGBA

// The tables are paths of nearly even speed through Ottosson's Oklab space, so
// that equal steps in value look equally large. None passes through mid grey,
// which is kept for invalid pixels.
var (
	// Ocean and Heat rise steadily in lightness, so they also read without colour vision.
	Ocean = sample(func(t float64) oklab { return polar(0.27+0.66*t, 0.10+0.08*t*t*t-0.03*t*(1-t), 305-200*t) })
	Heat  = sample(func(t float64) oklab { return polar(0.16+0.80*t, 0.07+0.44*t*(1-t), 285+175*t) })
	// Sepia shows intensity much like a photograph.
	Sepia = sample(func(t float64) oklab { return polar(0.12+0.86*t, 0.02+0.16*t*(1-t), 50+30*t) })
	// Hues is cyclic, at one lightness, so that no direction stands out.
	Hues = sample(func(t float64) oklab { return polar(0.73, 0.125, 25+360*t) })
	// Dusk is cyclic through white, blue, black and amber. It leaves out the
	// red–green axis, which colour-blind people confuse.
	Dusk = sample(func(t float64) oklab {
		sin, cos := math.Sincos(2 * math.Pi * t)
		return oklab{0.61 + 0.31*cos, 0.012 * math.Abs(sin), -0.125 * sin}
	})
	// Diverging runs from blue through white to red.
	Diverging = sample(func(t float64) oklab {
		away, hue := math.Abs(2*t-1), 35.0
		if t < 0.5 {
			hue = 255
		}
		return polar(0.97-0.55*away, 0.14*math.Sin(away*1.9), hue)
	})
)

type oklab struct{ l, a, b float64 }

func polar(lightness, chroma, hueDegrees float64) oklab {
	sin, cos := math.Sincos(hueDegrees * math.Pi / 180)
	return oklab{lightness, chroma * cos, chroma * sin}
}

func sample(path func(t float64) oklab) *Table {
	var table Table
	for i := range table {
		table[i] = path((float64(i) + 0.5) / float64(len(table))).sRGB()
	}
	return &table
}

func (c oklab) sRGB() color.RGBA {
	cube := func(v float64) float64 { return v * v * v }
	l := cube(c.l + 0.3963377774*c.a + 0.2158037573*c.b)
	m := cube(c.l - 0.1055613458*c.a - 0.0638541728*c.b)
	s := cube(c.l - 0.0894841775*c.a - 1.2914855480*c.b)
	encode := func(linear float64) uint8 {
		v := 12.92 * max(linear, 0)
		if linear > 0.0031308 {
			v = 1.055*math.Pow(min(linear, 1), 1/2.4) - 0.055
		}
		return uint8(math.Round(255 * v))
	}
	return color.RGBA{
		R: encode(4.0767416621*l - 3.3077115913*m + 0.2309699292*s),
		G: encode(-1.2684380046*l + 2.6097574011*m - 0.3413193965*s),
		B: encode(-0.0041960863*l - 0.7034186147*m + 1.7076147010*s),
		A: 255,
	}
}
