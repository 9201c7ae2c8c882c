package session

import (
	"fmt"
	"image"
	"io"
	"slices"

	"quasiview/internal/measure/metrics"
	"quasiview/internal/measure/region"
	"quasiview/internal/render"
	"quasiview/internal/sys/atomicfile"
	"quasiview/lupchipman"
)

// Figures is a table of text, with names in its first column.
type Figures struct {
	Headings []string
	Rows     [][]string
}

// RegionReport is a region's line in a list, and for the selected one its tables.
type RegionReport struct {
	Headings, Cells []string
	// Statistics are of the map on show, and Means of the usual maps.
	Statistics, Means Figures
}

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

// extent is a region's size: in mm or mm² where the pixels' size is known.
func extent(row region.Row) string {
	switch {
	case row.Area != nil:
		return significant(*row.Area) + " mm²"
	case row.Length != nil:
		return significant(*row.Length) + " mm"
	default:
		return fmt.Sprint(row.Pixels, " px")
	}
}

func significant(v metrics.Figure) string {
	if v >= 1000 {
		return v.Text("%.0f")
	}
	return v.Text("%.4g")
}

func meanText(mean metrics.Figure, valid int, unit string) string {
	if valid > 0 && !mean.Applies() {
		return "no direction"
	}
	return figure(mean, unit)
}

func meanOf(r region.Region, m region.Map) string {
	summary := r.Measure(m)
	return meanText(summary.Mean, summary.Count, m.Unit)
}

func statistics(exact, model region.Row, of lupchipman.MapInfo) Figures {
	row := func(label string, exact, model metrics.Figure) []string {
		return []string{label, figure(exact, of.Unit), figure(model, of.Unit)}
	}
	rows := [][]string{
		{"Mean", meanText(exact.Mean, exact.Valid, of.Unit), meanText(model.Mean, model.Valid, of.Unit)}, row("Deviation", exact.Deviation, model.Deviation),
		row("Median", exact.Median, model.Median), row("Lower quartile", exact.Lower, model.Lower), row("Upper quartile", exact.Upper, model.Upper),
	}
	if exact.MeanNM != nil {
		const nm = "%.2f nm"
		rows = append(rows, []string{"Mean in nm", exact.MeanNM.Text(nm), model.MeanNM.Text(nm)}, []string{"Median in nm", exact.MedianNM.Text(nm), model.MedianNM.Text(nm)})
	}
	return Figures{[]string{of.Label, "Exact", "Model"}, rows}
}

// means is empty if the findings have no azimuth, and so only one map to show.
func means(r region.Region, n *snapshot, v render.View) Figures {
	azimuth, exactAzimuth := n.findings.maps(n, render.View{Quantity: render.Of(lupchipman.Azimuth)})
	if azimuth.Period == 0 {
		return Figures{}
	}
	var rows [][]string
	for _, row := range n.findings.rows(v) {
		if row.label != "" {
			model, exact := n.findings.maps(n, row.view)
			rows = append(rows, []string{exact.Label, meanOf(r, exact), meanOf(r, model)})
		}
	}
	weights, exactWeights := n.findings.maps(n, render.View{Quantity: render.Of(lupchipman.LinearRetardance)})
	model, exact := r.Alignment(azimuth, weights), r.Alignment(exactAzimuth, exactWeights)
	return Figures{[]string{"Means", "Exact", "Model"}, append(rows,
		[]string{"Weighted azimuth", figure(exact.Azimuth, azimuth.Unit), figure(model.Azimuth, azimuth.Unit)},
		[]string{"Coherence", figure(exact.Coherence, ""), figure(model.Coherence, "")})}
}

func (s *Session) measureRegions(report *Report, n *snapshot, v render.View) {
	state, scale := n.shot.doc.Regions(), n.shot.info.Scale
	model, exact := n.findings.maps(n, v)
	report.Measured = exact.Label
	for i, r := range state.List {
		row := r.Row(exact, scale)
		line := RegionReport{
			Headings: []string{"Region", "Exact", "Model", "Median", "Size"},
			Cells:    []string{row.Title(), figure(row.Mean, exact.Unit), figure(r.Measure(model).Mean, exact.Unit), figure(row.Median, exact.Unit), extent(row)},
		}
		if len(state.Selected) > 0 && i == state.Selected[len(state.Selected)-1] {
			line.Statistics, line.Means = statistics(row, r.Row(model, scale), exact.MapInfo), means(r, n, v)
			report.Detail = fmt.Sprintf("%d pixels, %d valid", row.Pixels, row.Valid)
		}
		report.Regions = append(report.Regions, line)
	}
	if chart := get(s, func() render.Chart { return s.chart }); chart.Size.X > 0 && len(state.Selected) > 0 {
		report.Chart = regionChart(chart, state, n, v)
	}
}

// regionChart compares several regions by their exact values, or else one region's with the model's.
func regionChart(chart render.Chart, state RegionState, n *snapshot, v render.View) image.Image {
	model, exact := n.findings.maps(n, v)
	sample := func(name string, r region.Region, m region.Map) render.Sample {
		values, _ := r.Values(m)
		return render.Sample{Name: name, Values: values}
	}
	switch first := state.List[state.Selected[0]]; {
	case len(state.Selected) > 1:
		var samples []render.Sample
		for _, i := range state.Selected {
			samples = append(samples, sample(state.List[i].Name, state.List[i], exact))
		}
		exact.Label += ", exact"
		return chart.Distributions(samples, exact.MapInfo)
	case first.Kind == region.Line:
		curves := render.Curves{Model: first.Profile(model), Exact: first.Profile(exact), XLabel: "pixels along the line", XStep: first.ProfileStep(n.shot.info.Scale)}
		if curves.XStep != 0 {
			curves.XLabel = "mm along the line"
		}
		curves.Y = render.Scale{Label: exact.Label, Unit: exact.Unit, Period: exact.Period, Limits: render.Covering(slices.Concat(curves.Model, curves.Exact)...)}
		return chart.Plot(curves)
	case exact.Key == lupchipman.Azimuth.String():
		return chart.Rose(first.Rose(exact), first.Rose(model), v.Palette)
	default:
		return chart.Distributions([]render.Sample{sample("exact", first, exact), sample("model", first, model)}, exact.MapInfo)
	}
}

// ExportStatistics writes every region's statistics, exactly and by the model, as CSV. It blocks.
func (s *Session) ExportStatistics(path string) error {
	return s.export(path, func(n *snapshot) error {
		ours := region.Source{Capture: n.shot.info.Path, Frame: n.shot.number, Model: n.job.Method.String(), Scale: n.shot.info.Scale}
		theirs := ours
		theirs.Model = exactTitle
		for _, row := range n.findings.rows(render.View{}) {
			model, exact := n.findings.maps(n, row.view)
			ours.Maps, theirs.Maps = append(ours.Maps, model), append(theirs.Maps, exact)
		}
		return atomicfile.Write(path, func(w io.Writer) error {
			return region.WriteCSV(w, region.Table(n.shot.doc.Regions().List, theirs, ours))
		})
	})
}
