package export

import (
	"fmt"
	"image"

	"quasiview/internal/mueller/calibrate"
	"quasiview/internal/mueller/instrument"
	"quasiview/internal/render"
	"quasiview/internal/render/plots"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// CalibrationFigure draws a usable calibration as a PNG.
func CalibrationFigure(path string, out *instrument.Outcome, page render.Page) error {
	var facts []string
	for _, f := range out.Facts()[:3] {
		facts = append(facts, f.Name+" "+f.Value)
	}
	if out.Field == nil {
		fit := plots.Chart{Title: fmt.Sprintf("%s: %s\n%s", out.Verdict, facts[0], facts[1]), X: "Image", Y: "Mean intensity", LinearY: true}
		misses := plots.Chart{Title: facts[2] + fmt.Sprintf("\n1/cond %.3f", out.Conditioning), X: "Image", Y: "Measured − fitted", LinearY: true}
		for k, measured := range out.Measured {
			fit.Add("measured", float64(k+1), measured)
			fit.Add("fitted", float64(k+1), out.Predicted[k])
			misses.Add("residual", float64(k+1), measured-out.Predicted[k])
		}
		picture, err := plots.Draw(page.Pixels(), page.Resolution(), fit, misses)
		if err != nil {
			return err
		}
		return writePNG(path, picture, page.Resolution())
	}
	conditioning := func(title string, f *lupchipman.Frame) render.Panel {
		values := make([]float32, f.Pixels())
		parallel.For(len(values), func(p int) { values[p] = float32(calibrate.Conditioning(f.At(p))) })
		return render.Panel{Title: title, Field: render.Field{Values: values}}
	}
	sheet := render.FieldsSheet(image.Pt(out.Width, out.Height),
		render.Panel{Title: "The retarder's retardance", Unit: "°", Field: render.Field{Values: out.Field.Retardance}},
		render.Panel{Title: "Misfit (lower is better)", Unit: "dB", Field: render.Field{Values: out.Field.Misfit}},
		conditioning("1/cond of A", out.Analyser), conditioning("1/cond of W", out.Generator))
	sheet.Caption = fmt.Sprintf("%s  ·  %s  ·  %s", out.Verdict, facts[0], facts[1])
	return Figure(path, sheet, page)
}
