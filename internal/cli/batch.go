package cli

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"quasiview/internal/export"
	"quasiview/internal/mueller/batch"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/sys/cache"
)

func (p *Program) batchCommand() *cobra.Command {
	var (
		f     recipeFlags
		shard batch.Shard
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
	cmd.Flags().Var(setting.Parsed(&shard, "I/N"), "shard", "do only share I of N; run once more without it for the whole summary")
	f.register(cmd)
	resultFlags(cmd, &f.Recipe)
	addFlags(cmd, f.Settings()...)
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		jobs, err := batch.Plan(args[0], *output, shard)
		if err != nil {
			return err
		}
		writer := export.Job{Decomposer: p.decomposer(), Recipe: f.Recipe, Frame: export.AllFrames, Format: export.NPZ}
		defer writer.Close()
		if len(jobs) > 1 {
			writer.Host.Memory = cache.Engines(export.Version)
		}
		if _, err := writer.Engine(f.Engine); err != nil {
			return err
		}
		bar, summary := p.progress(fmt.Sprintf("%d captures", len(jobs)), len(jobs)), filepath.Join(*output, shard.SummaryName())
		outcomes, err := batch.Run(cmd.Context(), &writer, jobs, summary, func(job batch.Job, o batch.Outcome) {
			if o.Meta != nil {
				p.assume(o.Meta.Read)
			}
			for _, warning := range o.Warnings {
				bar.clear()
				p.warn(job.Input, warning)
			}
			bar.add(1)
		})
		if bar.clear(); err != nil {
			return err
		}
		return p.reportBatch(*asJSON, outcomes, summary)
	}
	return cmd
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
