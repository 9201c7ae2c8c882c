package session

import (
	"fmt"
	"io"
	"slices"

	"quasiview/internal/measure/region"
	"quasiview/internal/render"
	"quasiview/internal/sys/atomicfile"
	"quasiview/lupchipman"
)

func meanText(r region.Region, m region.Map) string {
	summary, _ := r.Measure(m)
	if summary.Count == 0 {
		return "–"
	} else if !summary.Mean.Applies() {
		return "no direction"
	}
	return figure(summary.Mean, m.Unit) + " ± " + figure(summary.Deviation, m.Unit)
}

// RegionReport is a region's line in a list.
type RegionReport struct{ Name, Mean string }

// SetChart says how to draw the selected region's chart.
func (s *Session) SetChart(chart render.Chart) {
	s.locked(func() {
		if chart != s.chart {
			s.chart = chart
			s.measure.send()
		}
	})
}

// detailRow is a line about the selected region.
type detailRow struct {
	label string
	view  render.View
}

func detailLine(label, model, exact string) string {
	return fmt.Sprintf("\n%-13s %-18s %s", label, model, exact)
}

// alignmentLines is empty if the findings have no azimuth.
func alignmentLines(r region.Region, n *snapshot) string {
	azimuth, exactAzimuth := n.findings.maps(n, render.View{Quantity: render.Of(lupchipman.Azimuth)})
	if azimuth.Period == 0 {
		return ""
	}
	weights, exactWeights := n.findings.maps(n, render.View{Quantity: render.Of(lupchipman.LinearRetardance)})
	model, exact := r.Alignment(azimuth, weights), r.Alignment(exactAzimuth, exactWeights)
	return detailLine("Weighted az.", figure(model.Azimuth, azimuth.Unit), figure(exact.Azimuth, azimuth.Unit)) +
		detailLine("Coherence", figure(model.Coherence, ""), figure(exact.Coherence, ""))
}

func (s *Session) measureRegions(report *Report, n *snapshot, v render.View) {
	chart := get(s, func() render.Chart { return s.chart })
	state := n.shot.doc.Regions()
	model, exact := n.findings.maps(n, v)
	report.Measured = model.Label
	for _, r := range state.List {
		report.Regions = append(report.Regions, RegionReport{r.Name, meanText(r, model)})
	}
	if state.Selected < 0 {
		return
	}
	selected := state.List[state.Selected]
	summary, pixels := selected.Measure(exact)
	report.Detail = fmt.Sprintf("%d pixels, %d valid", pixels, summary.Count) + detailLine("", "model", "exact")
	for _, row := range n.findings.rows(v) {
		if row.label == "" {
			continue
		}
		ours, theirs := n.findings.maps(n, row.view)
		exactMean, _ := selected.Measure(theirs)
		report.Detail += detailLine(row.label, meanText(selected, ours), figure(exactMean.Mean, theirs.Unit))
	}
	report.Detail += alignmentLines(selected, n)
	if chart.Size.X < 1 {
		return
	}
	if selected.Kind != region.Line {
		if fibres, _ := n.findings.maps(n, render.View{Quantity: render.Fibres}); fibres.Period != 0 {
			report.Chart = chart.Rose(selected.Rose(fibres), v.Palette)
		}
		return
	}
	curves := render.Curves{Model: selected.Profile(model), Exact: selected.Profile(exact), XLabel: "pixels along the line"}
	curves.Y = render.Scale{Label: model.Label, Unit: model.Unit, Period: model.Period, Limits: render.Covering(slices.Concat(curves.Model, curves.Exact)...)}
	report.Chart = chart.Plot(curves)
}

// ExportStatistics writes every region's statistics, by model and exactly, as CSV. It blocks.
func (s *Session) ExportStatistics(path string) error {
	return s.export(path, func(n *snapshot) error {
		sources := []region.Source{{Model: n.job.Method.String()}, {Model: exactTitle}}
		for _, row := range n.findings.rows(render.View{}) {
			model, exact := n.findings.maps(n, row.view)
			for i, m := range []region.Map{model, exact} {
				sources[i].Capture, sources[i].Frame, sources[i].Maps = n.shot.info.Path, n.shot.number, append(sources[i].Maps, m)
			}
		}
		return atomicfile.Write(path, func(w io.Writer) error { return region.WriteCSV(w, n.shot.doc.Regions().List, sources) })
	})
}
