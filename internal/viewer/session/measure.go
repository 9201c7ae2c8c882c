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

// both makes a table whose second and third columns are of the exact and the
// model's maps. It names those, and drops the third if the findings have only one set.
func (n *snapshot) both(headings []string, rows ...[]string) Figures {
	columns := n.columns()
	for i, c := range columns {
		headings[1+i] = c.heading
	}
	if len(columns) == 1 {
		headings = slices.Delete(headings, 2, 3)
		for i := range rows {
			rows[i] = slices.Delete(rows[i], 2, 3)
		}
	}
	return Figures{headings, rows}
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

func (n *snapshot) statistics(exact, model region.Row, of lupchipman.MapInfo) Figures {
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
	return n.both([]string{of.Label, "", ""}, rows...)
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
	return n.both([]string{"Means", "", ""}, append(rows,
		[]string{"Weighted azimuth", figure(exact.Azimuth, azimuth.Unit), figure(model.Azimuth, azimuth.Unit)},
		[]string{"Coherence", figure(exact.Coherence, ""), figure(model.Coherence, "")})...)
}

func (s *Session) measureRegions(report *Report, n *snapshot, v render.View) {
	state, scale := n.shot.doc.Regions(), n.shot.info.Scale
	model, exact := n.findings.maps(n, v)
	report.Measured = fmt.Sprintf("%s: means, then the %s median.", exact.Label, n.columns()[0].heading)
	for i, r := range state.List {
		row := r.Row(exact, scale)
		cells := n.both([]string{"Region", "", "", "median", "size"},
			[]string{row.Title(), figure(row.Mean, exact.Unit), figure(r.Measure(model).Mean, exact.Unit), figure(row.Median, exact.Unit), extent(row)})
		line := RegionReport{Headings: cells.Headings, Cells: cells.Rows[0]}
		if len(state.Selected) > 0 && i == state.Selected[len(state.Selected)-1] {
			line.Statistics, line.Means = n.statistics(row, r.Row(model, scale), exact.MapInfo), means(r, n, v)
			report.Detail = fmt.Sprintf("%d of %d valid", row.Valid, row.Pixels)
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
	columns := n.columns()
	for i, c := range columns {
		chart.Names[i] = c.heading
	}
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
		exact.Label += ", " + chart.Names[0]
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
		return chart.Distributions([]render.Sample{sample(chart.Names[0], first, exact), sample(chart.Names[1], first, model)}[:len(columns)], exact.MapInfo)
	}
}

// ExportStatistics writes every region's statistics, exactly and by the model, as CSV. It blocks.
func (s *Session) ExportStatistics(path string) error {
	return s.export(path, func(n *snapshot) error {
		var sources []region.Source
		for i, c := range n.columns() {
			source := region.Source{Capture: c.capture, Frame: c.frame, Model: c.model, Scale: n.shot.info.Scale}
			for _, row := range n.findings.rows(render.View{}) {
				model, exact := n.findings.maps(n, row.view)
				source.Maps = append(source.Maps, []region.Map{exact, model}[i])
			}
			sources = append(sources, source)
		}
		return atomicfile.Write(path, func(w io.Writer) error {
			return region.WriteCSV(w, region.Table(n.shot.doc.Regions().List, sources...))
		})
	})
}
