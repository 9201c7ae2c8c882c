package session

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/measure/metrics"
	"quasiview/internal/measure/region"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/render"
	"quasiview/lupchipman"
)

// measurable lists the quantities that have values of their own.
func measurable() []render.Quantity {
	return slices.DeleteFunc(render.Quantities(), func(q render.Quantity) bool { return q.Measured() != q })
}

// listed are those of the Pixel tab. Second opinions are computed for whole frames, so only the group on show is among them.
func listed(v render.View) []render.Quantity {
	return slices.DeleteFunc(measurable(), func(q render.Quantity) bool { return q.Group() != "" && q.Group() != v.Quantity.Group() })
}

// counterpart returns the Lu–Chipman map that stands beside a differential one, if the view of one capture has such a pair.
func (n *snapshot) counterpart(v render.View) (m region.Map, has bool) {
	both, alone := n.findings.(decompositions)
	if other, has := v.Quantity.Counterpart(); has && alone && v.Mode != render.Grid && v.Mode != render.Mosaic {
		return regionMap(both.exact, other), true
	}
	return m, false
}

func figure(v metrics.Figure, unit string) string {
	switch {
	case !v.Applies():
		return "–"
	case unit == "°":
		return fmt.Sprintf("%.2f°", v)
	case unit == "dB":
		return fmt.Sprintf("%.1f", v)
	case v > -10 && v < 10 && (v > 1e-5 || v < -1e-5 || v == 0):
		return fmt.Sprintf("%.4f", v)
	default:
		return fmt.Sprintf("%.4g", float64(v))
	}
}

// Pixel is all that is known of one pixel. Its tables begin with their headings.
type Pixel struct {
	Place, Verdict   string
	Values, Matrices [][]string
}

// inspect reports on the pixel under the pointer.
func (s *Session) inspect(r *Report, n *snapshot, c Choices) {
	at := get(s, func() pointer { return n.shot.doc.pointer })
	if !at.known || c.Theatre {
		return
	}
	x, y := min(int(at.at.X), n.size().X-1), min(int(at.at.Y), n.size().Y-1)
	p, place := y*n.size().X+x, fmt.Sprintf("x %d, y %d", x, y)
	model, exact := n.findings.maps(n, c.View)
	value := func(m region.Map) string { return figure(metrics.Figure(m.Values[p]), m.Unit) }
	other, opposed := n.counterpart(c.View)
	switch columns := n.columns(); {
	case !n.comparesModel() && len(columns) > 1:
		r.Pointer = fmt.Sprintf("%s: %s %s, %s %s", place, columns[0].heading, value(exact), columns[1].heading, value(model))
	case len(exact.Valid) > 0 && !exact.Valid[p]:
		r.Pointer = place + ": invalid"
	case opposed:
		r.Pointer = fmt.Sprintf("%s: %s, Lu–Chipman %s", place, value(exact), value(other))
	case !n.approximates() || c.View.Quantity.Group() != "" && !c.View.Ultrasound:
		r.Pointer = fmt.Sprintf("%s: %s", place, value(exact))
	default:
		r.Pointer = fmt.Sprintf("%s: exact %s, model %s", place, value(exact), value(model))
	}
	if c.Panel {
		r.Pixel = n.findings.describe(n, c.View, p)
		r.Pixel.Place = place
	}
}

func (both decompositions) describe(n *snapshot, v render.View, p int) Pixel {
	about := Pixel{Verdict: validity(&n.shot.Frame, both.exact.Valid[p], p), Values: [][]string{{"Map", "exact", n.job.Method.String()}}}
	for _, q := range listed(v) {
		value := func(d *render.Decomposition) string {
			return figure(metrics.Figure(d.Field(q).Values[p]), q.Info().Unit)
		}
		about.Values = append(about.Values, []string{q.Info().Label, value(both.exact), value(both.model)})
	}
	about.Matrices = [][]string{{"Matrix", "1", "2", "3", "4"}}
	add := func(name string, values []float64) {
		row := []string{name, "", "", "", ""}
		for i, v := range values {
			row[1+i] = metrics.Figure(v).Text("%.4f")
		}
		about.Matrices = append(about.Matrices, row)
	}
	m := n.shot.At(p)
	for i, row := range m.Scale(1 / m[0][0]) {
		add(fmt.Sprint("M ", i+1), row[:])
	}
	addRows := func(name string, factor *mat.Dense) {
		for i := range 3 {
			add(fmt.Sprint(name, " ", i+1), factor.RawRowView(i))
		}
	}
	pixel, _ := m.Decompose(lupchipman.Options{Method: n.job.Method}) // Without factors, none are shown.
	if f := pixel.Factors; f.X != nil {
		addRows("X", f.X)
		addRows("Y", f.Y)
	} else if f.R != nil {
		addRows("R", f.R)
	}
	if d := pixel.Factors.D; d != nil {
		add("D", d)
	}
	return about
}

// validity gives the first reason that a pixel is invalid for.
func validity(f *prepare.Frame, valid bool, p int) string {
	if valid {
		return "valid"
	} else if why := f.Why(p); why != "" {
		return "invalid, " + why
	}
	m := f.At(p)
	for e := range 16 {
		if v := m[e/4][e%4]; math.IsNaN(v) || math.IsInf(v, 0) {
			return "invalid, not finite"
		}
	}
	switch {
	case m.Block() == nil:
		return "invalid, no decomposition"
	case !m.Proper():
		return "invalid, negative determinant"
	default:
		return "invalid, not physical"
	}
}
