package cli

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"quasiview/internal/batch"
	"quasiview/internal/capture"
	"quasiview/internal/export"
)

func (p *Program) batchCommand() *cobra.Command {
	var (
		method  methodFlags
		read    readFlags
		shard   batch.Shard
		factors bool
	)
	cmd := &cobra.Command{
		Use:   "batch DIR -o OUTDIR",
		Short: "Decompose every capture in and below a folder",
		Long: `Write one .npz for each capture, and summary.csv. Bad files are listed, and make
the exit status 1, but do not stop the others. Run it again to resume: results
whose inputs and settings are unchanged are kept.`,
		Example: `  quasiview batch cohort -o results
  parallel quasiview batch cohort -o results --shard {}/4 ::: 1 2 3 4`,
		Args: arguments(1, 1, "one folder"),
	}
	output := outputFlag(cmd, "the `FOLDER` for the results")
	cmd.Flags().Var(textValue{&shard, "I/N"}, "shard", "do only share I of N; run once more without it for the whole summary")
	method.register(cmd)
	factorsFlag(cmd, &factors)
	read.register(cmd)
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		d := decomposer{only: allFrames, format: export.NPZ}
		if d.options, _, err = method.options(cmd); err != nil {
			return err
		}
		d.options.Factors = factors
		if err := read.check(); err != nil {
			return err
		}
		jobs, err := batch.Plan(args[0], *output, shard)
		if err != nil {
			return err
		}
		if d.engine, err = p.openEngine(method.engine); err != nil {
			return err
		}
		defer d.engine.Close()
		summary := filepath.Join(*output, shard.SummaryName())
		if err := prepareFolder(summary); err != nil {
			return err
		}
		outcomes, err := p.runBatch(cmd.Context(), &d, jobs, &read.Opener)
		if err != nil {
			return err
		}
		if err := batch.WriteSummary(summary, outcomes); err != nil {
			return err
		}
		return p.reportBatch(*asJSON, outcomes, summary)
	}
	return cmd
}

func (p *Program) runBatch(ctx context.Context, d *decomposer, jobs []batch.Job, opener *capture.Opener) ([]batch.Outcome, error) {
	bar := p.progress(fmt.Sprintf("%d captures", len(jobs)), len(jobs))
	defer bar.clear()
	outcomes := []batch.Outcome{}
	for i, job := range jobs {
		outcome, err := d.runJob(ctx, job, opener)
		if ctx.Err() != nil {
			return nil, fmt.Errorf("interrupted after %d of %d captures; run the same command again to resume", i, len(jobs))
		}
		if err != nil {
			outcome = batch.Outcome{Capture: job.Name, Status: batch.Failed, Error: err.Error()}
		}
		for _, warning := range outcome.Warnings {
			bar.clear()
			p.warn(job.Input, warning)
		}
		outcomes = append(outcomes, outcome)
		bar.add(1)
	}
	return outcomes, nil
}

func (p *Program) reportBatch(asJSON bool, outcomes []batch.Outcome, summary string) error {
	counts := map[batch.Status]int{}
	var failures []string
	for _, o := range outcomes {
		if counts[o.Status]++; o.Status == batch.Failed {
			failures = append(failures, o.Error)
		}
	}
	err := report(p, asJSON, outcomes, func(w io.Writer) {
		fmt.Fprintf(w, "%s: %d done, %d kept from an earlier run, %d failed\n", summary, counts[batch.Done], counts[batch.Kept], counts[batch.Failed])
	})
	if len(failures) > 0 {
		return fmt.Errorf("%d of %d captures failed:\n  %s", len(failures), len(outcomes), strings.Join(failures, "\n  "))
	}
	return err
}
