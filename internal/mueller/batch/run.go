package batch

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"

	"quasiview/internal/export"
	"quasiview/internal/format/textgrid"
	"quasiview/internal/measure/stats"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/sys/atomicfile"
)

// Run writes the jobs' results and their summary. A bad capture does not stop
// the others. each hears of every outcome as it comes.
func Run(ctx context.Context, writer *export.Job, jobs []Job, summary string, each func(Job, Outcome)) ([]Outcome, error) {
	if err := atomicfile.Prepare(summary); err != nil {
		return nil, err
	}
	outcomes, opener := []Outcome{}, &pipeline.Opener{Options: writer.Recipe.Options}
	for i, job := range jobs {
		outcome, err := job.run(ctx, writer, opener)
		if ctx.Err() != nil {
			return nil, fmt.Errorf("interrupted after %d of %d captures; run the same command again to resume", i, len(jobs))
		} else if err != nil {
			outcome = Outcome{Capture: job.Name, Status: Failed, Error: err.Error()}
		}
		each(job, outcome)
		outcomes = append(outcomes, outcome)
	}
	return outcomes, writeSummary(summary, outcomes)
}

func (job Job) run(ctx context.Context, writer *export.Job, opener *pipeline.Opener) (Outcome, error) {
	c, err := opener.Open(job.Input)
	if err != nil {
		return Outcome{}, err
	}
	defer c.Close()
	outcome := Outcome{Capture: job.Name, Status: Kept, Output: job.Output, Warnings: c.Warnings}
	earlier, err := export.ReadMeta(job.Output)
	if err == nil && earlier.Format != export.ResultFormat {
		return outcome, fmt.Errorf("%s is in the way, and is not a result of quasiview; move it or choose another folder for -o", job.Output)
	}
	summarised := earlier.Summary != nil && earlier.Alignment != nil // Release 0.1.0 kept no alignment.
	if outcome.Meta = &earlier; err == nil && summarised && earlier.SameWork(export.NewMeta(c.Info, writer.Recipe, earlier.Where)) {
		return outcome, nil
	}
	if err := atomicfile.Prepare(job.Output, c.Files()...); err != nil {
		return outcome, err
	}
	writer.Tally = stats.NewTally()
	meta, err := writer.Run(ctx, c, job.Output, nil)
	outcome.Status, outcome.Meta = Done, &meta
	return outcome, err
}

// Status is what became of a job.
type Status string

// The statuses.
const (
	Done   Status = "done"
	Kept   Status = "kept" // An earlier run's result is still right.
	Failed Status = "failed"
)

// Outcome is a row of the summary.
type Outcome struct {
	Capture  string       `json:"capture"`
	Status   Status       `json:"status"`
	Output   string       `json:"output,omitempty"`
	Warnings []string     `json:"warnings,omitempty"`
	Error    string       `json:"error,omitempty"`
	Meta     *export.Meta `json:"meta,omitempty"`
}

// writeSummary stores the outcomes as CSV.
func writeSummary(path string, outcomes []Outcome) error {
	heading := []string{"capture", "status", "output", "warnings", "error", "height", "width", "frames", "model", "order", "calibration", "valid_share"}
	for _, m := range stats.Tallied {
		heading = append(heading, m.String()+"_mean", m.String()+"_std")
	}
	heading = append(heading, "azimuth_weighted_mean", "azimuth_coherence")
	rows := [][]string{heading}
	for _, o := range outcomes {
		row := []string{
			textgrid.Cell(o.Capture), string(o.Status), textgrid.Cell(o.Output), textgrid.Cell(strings.Join(o.Warnings, " | ")), textgrid.Cell(o.Error),
		}
		if m := o.Meta; m != nil {
			calibration := ""
			if m.Read.IsRaw() {
				calibration = textgrid.Cell(m.Read.Calibration.String())
			}
			row = append(row, strconv.Itoa(m.Read.Height), strconv.Itoa(m.Read.Width), strconv.Itoa(m.Read.Frames),
				m.Model.String(), string(m.Read.Order), calibration, m.ValidShare.String())
			for _, name := range stats.Tallied {
				row = append(row, m.Summary[name.String()].Mean.String(), m.Summary[name.String()].Deviation.String())
			}
			row = append(row, m.Alignment.Azimuth.String(), m.Alignment.Coherence.String())
		}
		rows = append(rows, append(row, make([]string, len(heading)-len(row))...))
	}
	return atomicfile.Write(path, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}
