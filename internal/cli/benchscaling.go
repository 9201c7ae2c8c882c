package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"quasiview/internal/engine"
	"quasiview/internal/measure/scaling"
	"quasiview/internal/render/plots"
	"quasiview/internal/sys/atomicfile"
	"quasiview/quasisvd"
)

func (p *Program) benchScaling(ctx context.Context, f *benchFlags, asJSON bool) error {
	if f.largest < 4 || f.largest > 512 {
		return usageError{errors.New("--largest must be from 4 to 512")}
	}
	times, errs := filepath.Join(f.scaling, "scaling.png"), filepath.Join(f.scaling, "error-growth.png")
	if err := atomicfile.Prepare(times); err != nil {
		return err
	}
	study := scaling.Study{Largest: f.largest, Budget: f.budget / 10}
	if err := study.MeasureSizes(ctx, func(size int) { fmt.Fprintf(p.Stderr, "measuring %d×%[1]d\n", size) }); err != nil {
		return err
	}
	for _, kind := range []engine.Kind{engine.Reference, engine.CPU, engine.GL} {
		e, err := p.openEngine(kind)
		if err != nil {
			p.notify(err.Error())
			continue
		}
		fmt.Fprintln(p.Stderr, "measuring batches on", kind)
		err = study.MeasureBatches(ctx, e, quasisvd.Exact, quasisvd.LieNN)
		if e.Close(); err != nil {
			return err
		}
	}
	if err := cmp.Or(plots.Write(times, study.TimeCharts()...), plots.Write(errs, study.ErrorCharts()...)); err != nil {
		return err
	}
	return report(p, asJSON, study, func(w io.Writer) { fmt.Fprintf(w, "%s\n%s\n", times, errs) })
}
