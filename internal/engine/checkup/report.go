package checkup

import (
	"context"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"quasiview/internal/measure/metrics"
	"quasiview/quasisvd"
)

// Report is what a checkup found.
type Report struct {
	Passed  bool              `json:"passed"`
	Width   int               `json:"width"` // of the timed frame
	Height  int               `json:"height"`
	Limits  metrics.Agreement `json:"limits"`
	Models  []ModelCheck      `json:"models"`
	Clutter ClutterCheck      `json:"clutter"`
}

// Run checks the methods and the ultrasound filter, and tells advance of each
// method. Only a cancellation stops it.
func (c Checkup) Run(ctx context.Context, methods []quasisvd.Method, advance func(methods int)) (*Report, error) {
	r := &Report{Width: c.Width, Height: c.Height, Limits: metrics.Limits}
	for _, method := range methods {
		if r.Models = append(r.Models, c.model(ctx, method)); ctx.Err() != nil {
			return nil, ctx.Err()
		}
		advance(1)
	}
	r.Clutter = c.clutter(ctx)
	r.Passed = r.Clutter.Passed && !slices.ContainsFunc(r.Models, func(m ModelCheck) bool { return !m.Passed })
	return r, ctx.Err()
}

// WriteText writes the report as a table.
func (r *Report) WriteText(w io.Writer) {
	fmt.Fprintf(w, "gl against reference. Errors are 99.9th percentiles; times are for %d×%d pixels.\n\n", r.Height, r.Width)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "model\tretarder\tfactors\tangles °\tother maps\tmask\twrong NaNs\tunsteady\tgl ms\tcpu ms\tresult")
	for _, m := range r.Models {
		fmt.Fprintf(table, "%v\t%s\t%d\t%s\t%s\t%s\n", quasisvd.Method{Model: m.Model, Refine: m.Refine},
			errorCells(m.Agreement), m.Unsteady, m.GL.Text("%.1f"), m.CPU.Text("%.1f"), m.word())
	}
	fmt.Fprintf(table, "(limits)\t%s\t0\n", errorCells(r.Limits))
	_ = table.Flush()
	c := r.Clutter
	fmt.Fprintf(w, "\nUltrasound filter: relative error %s (limit %.0e), gl %s ms, cpu %s ms: %s\n",
		c.Relative.Text("%.0e"), clutterLimit, c.GL.Text("%.1f"), c.CPU.Text("%.1f"), c.word())
	if r.Passed {
		fmt.Fprintln(w, "\nEvery check passed.")
	}
}

func errorCells(a metrics.Agreement) (cells string) {
	for _, f := range []metrics.Figure{a.Retarder, a.Factors, a.Angle, a.Value, a.Mask} {
		if f == 0 {
			cells += "0\t"
		} else {
			cells += f.Text("%.1e") + "\t"
		}
	}
	return cells + fmt.Sprint(a.WrongNaNs)
}

func (v Verdict) word() string {
	switch {
	case v.Passed:
		return "ok"
	case v.Error != "":
		return fmt.Sprintf("FAILED: %q", v.Error) // A compiler's log has several lines.
	default:
		return "FAILED"
	}
}
