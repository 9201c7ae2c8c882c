package session

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/render"
	"quasiview/lupchipman"
)

// measurable lists the quantities that have values of their own.
func measurable() []render.Quantity {
	return slices.DeleteFunc(render.Quantities(), func(q render.Quantity) bool { return q.Measured() != q })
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

// inspect describes the pixel under the pointer, for a monospaced font.
func (s *Session) inspect(n *snapshot, v render.View) string {
	at := get(s, func() pointer { return n.shot.doc.pointer })
	if !at.known {
		return ""
	}
	x, y := min(int(at.at.X), n.size().X-1), min(int(at.at.Y), n.size().Y-1)
	return fmt.Sprintf("x %d, y %d%s", x, y, n.findings.describe(n, v, y*n.size().X+x))
}

func (both decompositions) describe(n *snapshot, _ render.View, p int) string {
	text := new(strings.Builder)
	fmt.Fprintf(text, ": %s\n\n%-22s %9s %9s\n", validity(&n.shot.Frame, both.exact.Valid[p], p), "", "model", "exact")
	for _, q := range measurable() {
		value := func(d *render.Decomposition) string {
			return figure(metrics.Figure(d.Field(q).Values[p]), q.Info().Unit)
		}
		fmt.Fprintf(text, "%-22s %9s %9s\n", q.Info().Label, value(both.model), value(both.exact))
	}
	m := n.shot.At(p)
	text.WriteString("\nM / M11\n")
	for _, row := range m.Scale(1 / m[0][0]) {
		fmt.Fprintf(text, "%8.4f %8.4f %8.4f %8.4f\n", row[0], row[1], row[2], row[3])
	}
	pixel, _ := m.Decompose(lupchipman.Options{Method: n.job.Method}) // Without factors, none are shown.
	if f := pixel.Factors; f.X != nil {
		fmt.Fprintf(text, "\nFactors of %v\n%-23sY\n", n.job.Method, "X")
		for i := range 3 {
			fmt.Fprintf(text, "%s   %s\n", matrixRow(f.X, i), matrixRow(f.Y, i))
		}
	} else if f.R != nil {
		fmt.Fprintf(text, "\n%v has no factors; its R\n%s\n%s\n%s\n", n.job.Method, matrixRow(f.R, 0), matrixRow(f.R, 1), matrixRow(f.R, 2))
	}
	if d := pixel.Factors.D; d != nil {
		fmt.Fprintf(text, "D %8.4f %8.4f %8.4f\n", d[0], d[1], d[2])
	}
	return strings.TrimRight(text.String(), "\n")
}

func matrixRow(m *mat.Dense, i int) string {
	return fmt.Sprintf("%6.3f %6.3f %6.3f", m.At(i, 0), m.At(i, 1), m.At(i, 2))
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
