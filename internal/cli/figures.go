package cli

import (
	"fmt"
	"image"
	"path/filepath"
	"slices"

	"quasiview/internal/export"
	"quasiview/internal/format"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/render"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// errorFigure collects one frame's azimuth maps.
type errorFigure struct {
	exact  *render.Decomposition
	models []*render.Decomposition
}

func (f *errorFigure) add(method quasisvd.Method, got, exact *lupchipman.Result, s metrics.Scores) {
	azimuthOnly := func(r *lupchipman.Result) *lupchipman.Result {
		return &lupchipman.Result{
			Width: r.Width, Height: r.Height, Data: slices.Clone(r.Plane(lupchipman.Azimuth)), Valid: slices.Clone(r.Valid),
		}
	}
	if f.exact == nil {
		f.exact = &render.Decomposition{Result: azimuthOnly(exact), Title: "exact SVD"}
	}
	if !method.Model.HasRotation() {
		return
	}
	d := &render.Decomposition{Result: azimuthOnly(got), Title: method.String()}
	if s.AzimuthMedian.Applies() {
		d.Note = fmt.Sprintf("median %.2f°, 95th percentile %.2f°", s.AzimuthMedian, s.AzimuthP95)
	}
	f.models = append(f.models, d)
}

func (f *errorFigure) write(path, caption string) error {
	if len(f.models) == 0 {
		return fmt.Errorf("cannot draw %s: none of the models gives an azimuth; add one that does", path)
	}
	sheet := render.ModelsSheet(f.exact, f.models)
	sheet.Caption = caption
	return export.Figure(path, sheet, sheet.NaturalSize())
}

func writeFlows(path string, info format.Info, flows ...render.Flow) error {
	sheet := render.FlowsSheet(image.Pt(info.Width, info.Height), flows)
	sheet.Caption = filepath.Base(info.Path)
	return export.Figure(path, sheet, sheet.NaturalSize())
}
