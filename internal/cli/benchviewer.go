package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"quasiview/internal/session"
	"quasiview/quasisvd"
)

func (p *Program) benchViewer(cmd *cobra.Command, paths []string, f *benchFlags, asJSON bool) error {
	library, err := f.method.library()
	if err != nil {
		return err
	}
	if len(f.models) == 0 {
		f.models = modelList{quasisvd.Exact, quasisvd.LieNN, quasisvd.LieNNRNN}
	}
	bench := &session.Bench{Duration: 4 * time.Second}
	if cmd.Flags().Changed("time") {
		bench.Duration = f.budget
	}
	if bench.Methods, err = f.method.methods(f.models, library, 3); err != nil {
		return err
	}
	if err := p.checkWindow(); err != nil {
		return err
	}
	err = p.Viewer(cmd.Context(), session.Launch{
		Paths: paths, Read: f.read.Options, Library: library, Tolerance: f.method.tolerance, Bench: bench,
		Choose: func(c *session.Choices) { c.Engine = f.method.engine },
	})
	if err = cmp.Or(err, bench.Err); err != nil {
		return err
	}
	if len(bench.Rates) < len(bench.Methods) {
		return context.Canceled
	}
	return report(p, asJSON, bench.Rates, func(w io.Writer) {
		table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "model\tpainted/s\tready-made/s\tdelay ms\t95th percentile\tengine")
		for _, r := range bench.Rates {
			fmt.Fprintf(table, "%v\t%.1f\t%.1f\t%.0f\t%.0f\t%v\n", r.Model, r.Shown, r.ReadyMade, r.Delay, r.DelayP95, r.Where)
		}
		_ = table.Flush()
	})
}
