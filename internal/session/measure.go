package session

import (
	"fmt"
	"image"
	"slices"

	"quasiview/internal/region"
	"quasiview/internal/render"
	"quasiview/lupchipman"
)

func regionMap(d *render.Decomposition, q render.Quantity) region.Map {
	field := d.Field(q)
	return region.Map{MapInfo: q.Measured().Info(), Picture: image.Pt(d.Width, d.Height), Values: field.Values, Valid: field.Valid}
}

// maps returns what a view shows, by the model and exactly.
func (n *snapshot) maps(v render.View) (model, exact region.Map) {
	if n.doppler != nil {
		scene := n.ultrasoundScene(v.Echo)
		return n.flowMap(scene.Model, v.Echo), n.flowMap(scene.Exact, v.Echo)
	}
	return regionMap(n.model, v.Quantity), regionMap(n.exact, v.Quantity)
}

func meanText(r region.Region, m region.Map) string {
	summary, _ := r.Measure(m)
	if summary.Count == 0 {
		return "–"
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

var muellerRows = []detailRow{
	{"Azimuth", render.View{Quantity: render.Of(lupchipman.Azimuth)}},
	{"Spread", render.View{Quantity: render.Spread}},
	{"Lin. retard.", render.View{Quantity: render.Of(lupchipman.LinearRetardance)}},
	{"Depolaris.", render.View{Quantity: render.Of(lupchipman.Depolarization)}},
	{"Diattenuation", render.View{Quantity: render.Of(lupchipman.Diattenuation)}},
}

func (s *Session) measureRegions(report *Report, n *snapshot, v render.View) {
	var chart render.Chart
	s.locked(func() { chart = s.chart })
	state := s.Regions()
	model, exact := n.maps(v)
	report.Measured = model.Label
	for _, r := range state.List {
		report.Regions = append(report.Regions, RegionReport{r.Name, meanText(r, model)})
	}
	if state.Selected < 0 {
		return
	}
	selected := state.List[state.Selected]
	summary, pixels := selected.Measure(exact)
	report.Detail = fmt.Sprintf("%d pixels, %d valid\n%-13s %-18s %s", pixels, summary.Count, "", "model", "exact")
	rows := []detailRow{{"dB", v}}
	if n.doppler == nil {
		rows = muellerRows
	}
	for _, row := range rows {
		ours, theirs := n.maps(row.view)
		exactMean, _ := selected.Measure(theirs)
		report.Detail += fmt.Sprintf("\n%-13s %-18s %s", row.label, meanText(selected, ours), figure(exactMean.Mean, theirs.Unit))
	}
	if chart.Size.X < 1 {
		return
	}
	if selected.Kind != region.Line {
		if n.doppler == nil {
			report.Chart = chart.Rose(selected.Rose(regionMap(n.model, render.Fibres)), v.Palette)
		}
		return
	}
	curves := render.Curves{Model: selected.Profile(model), Exact: selected.Profile(exact), XLabel: "pixels along the line"}
	curves.Y = render.Scale{Label: model.Label, Unit: model.Unit, Period: model.Period, Limits: render.Covering(slices.Concat(curves.Model, curves.Exact)...)}
	report.Chart = chart.Plot(curves)
}
