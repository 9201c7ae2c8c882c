package cli

import (
	"fmt"
	"image"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"quasiview/internal/export"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/render"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// pageFlags adds the flags that go with --png.
func pageFlags(cmd *cobra.Command, page *render.Page) {
	sizeFlags(cmd, page)
	addFlag(cmd, setting.Choice(&page.Background, "background", "what lies behind the figure of --png", render.Backgrounds()))
}

func sizeFlags(cmd *cobra.Command, page *render.Page) {
	addFlag(cmd, setting.Setting{Name: "width", Value: setting.Parsed(&page.Width, "LENGTH"),
		Usage: "the `LENGTH` across the figure of --png, in mm, cm, in or px, such as 180mm"})
	addFlag(cmd, setting.Setting{Name: "dpi", Usage: "the figure's resolution, in `DOTS` per inch (default 300 for a width on paper)",
		Value: setting.Number(&page.DPI, render.MinDPI, render.MaxDPI, fmt.Sprintf("from %d to %d", render.MinDPI, render.MaxDPI))})
}

// checkPage finds what is wrong with those flags before any work is spent.
func checkPage(cmd *cobra.Command, page render.Page) error {
	for _, name := range []string{"width", "dpi", "background"} {
		if cmd.Flags().Changed(name) && !cmd.Flags().Changed("png") {
			return usageError{fmt.Errorf("--%s is for a figure; give --png too, or leave it out", name)}
		}
	}
	if err := page.Check(); err != nil {
		return usageError{fmt.Errorf("--width and --dpi: %w", err)}
	}
	return nil
}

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

func (f *errorFigure) write(path string, page render.Page, read pipeline.Info) error {
	if len(f.models) == 0 {
		return fmt.Errorf("cannot draw %s: none of the models gives an azimuth; add one that does", path)
	}
	sheet := render.ModelsSheet(f.exact, f.models)
	sheet.Caption, sheet.World = export.Caption(filepath.Base(read.Path), read), read.Scale
	return export.Figure(path, sheet, page)
}

func writeFlows(path string, page render.Page, info pipeline.Info, flows ...render.Flow) error {
	sheet := render.FlowsSheet(image.Pt(info.Width, info.Height), flows)
	sheet.Caption, sheet.World = filepath.Base(info.Path), info.Scale
	return export.Figure(path, sheet, page)
}
