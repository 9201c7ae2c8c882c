package ui

import (
	"quasiview/internal/render"
	"quasiview/quasisvd"
)

// aboutMaps has a line for each quantity, by its key.
var aboutMaps = map[string]string{
	"fibres":                 "Colour and sticks give the fibres' direction; grey where it is uncertain.",
	"azimuth":                "The direction of the retarder's axis; noise where retardance is low.",
	"azimuth_spread":         "How much the direction varies nearby; high where fibres are disordered.",
	"azimuth_uncertainty":    "How far noise alone may have turned the direction.",
	"linear_retardance":      "The delay between linear polarisations; high in aligned fibres.",
	"circular_retardance":    "The delay between circular polarisations, which turns the light's plane.",
	"retardance":             "The linear and the circular delay together.",
	"depolarization":         "How much polarisation is lost to scattering: 0 is none, 1 is all.",
	"diattenuation":          "How much the brightness depends on the light's polarisation.",
	"linear_diattenuation":   "The part of the diattenuation between linear polarisations.",
	"circular_diattenuation": "The part of the diattenuation between circular polarisations.",
	"diattenuation_axis":     "The direction of the linear polarisation that passes best.",
	"polarizance":            "How polarised unpolarised light becomes.",
	"intensity":              "M11: the picture that an ordinary camera would take.",
	"physical_correction":    "How far each matrix was moved to make it physical.",

	"entropy":              "How evenly the light is spread over four pure behaviours: 0 is one, 1 is all.",
	"purity_1":             "How far the strongest pure behaviour leads the second.",
	"purity_2":             "How far the two strongest pure behaviours lead the third.",
	"purity_3":             "1 less the share of the light that is wholly scrambled.",
	"depolarization_index": "How pure the matrix is: 1 keeps all polarisation, 0 keeps none.",

	"differential_azimuth":             "The retarder's axis, if all effects are mixed along the path.",
	"differential_linear_retardance":   "The linear delay, if all effects are mixed along the path.",
	"differential_circular_retardance": "The circular delay, if all effects are mixed along the path.",
	"differential_diattenuation":       "The diattenuation, if all effects are mixed along the path.",
	"differential_depolarization":      "The depolarisation, if all effects are mixed along the path.",
}

// aboutView explains the map on show in one line.
func aboutView(v render.View) string {
	switch {
	case v.Ultrasound && v.Echo == render.PowerDoppler:
		return "The power of the moving blood, once the tissue is filtered out."
	case v.Ultrasound:
		return "One frame, with the tissue filtered out."
	case v.Mode == render.Grid:
		return "The main maps, all by the chosen model."
	case v.Mode == render.Mosaic:
		return "The sixteen elements of the Mueller matrix."
	default:
		return aboutMaps[v.Quantity.Info().Key]
	}
}

func aboutModel(m quasisvd.Model) string {
	switch {
	case m == quasisvd.Exact:
		return "exact is the true SVD, with no approximation."
	case m.Learned():
		return m.String() + " is a learned approximation: " + m.Info().Summary + "."
	default:
		return m.String() + " is an approximation: " + m.Info().Summary + "."
	}
}
