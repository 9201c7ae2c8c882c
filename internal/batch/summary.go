package batch

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"quasiview/internal/atomicfile"
	"quasiview/internal/csvtext"
	"quasiview/internal/export"
	"quasiview/internal/stats"
	"quasiview/lupchipman"
)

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

var summarised = []lupchipman.Map{lupchipman.Azimuth, lupchipman.LinearRetardance, lupchipman.Depolarization, lupchipman.Diattenuation}

// Tally gathers the summary's statistics over all frames of a capture.
type Tally map[lupchipman.Map]*stats.Accumulator

// Add counts the valid pixels of a frame.
func (t Tally) Add(r *lupchipman.Result) {
	for _, m := range summarised {
		if t[m] == nil {
			t[m] = &stats.Accumulator{Period: m.Info().Period, Min: m.Info().Min}
		}
		sums := t[m]
		for p, v := range r.Plane(m) {
			if r.Valid[p] {
				sums.Add(float64(v))
			}
		}
	}
}

// Summaries returns the statistics by the maps' keys.
func (t Tally) Summaries() map[string]stats.Summary {
	summaries := map[string]stats.Summary{}
	for m, sums := range t {
		summaries[m.String()] = sums.Summary()
	}
	return summaries
}

// WriteSummary stores the outcomes as CSV.
func WriteSummary(path string, outcomes []Outcome) error {
	heading := []string{"capture", "status", "output", "warnings", "error", "height", "width", "frames", "model", "order", "calibration", "valid_share"}
	for _, m := range summarised {
		heading = append(heading, m.String()+"_mean", m.String()+"_std")
	}
	rows := [][]string{heading}
	for _, o := range outcomes {
		row := []string{
			csvtext.Cell(o.Capture), string(o.Status), csvtext.Cell(o.Output), csvtext.Cell(strings.Join(o.Warnings, " | ")), csvtext.Cell(o.Error),
		}
		if m := o.Meta; m != nil {
			calibration := ""
			if m.Read.IsRaw() {
				calibration = csvtext.Cell(m.Read.Calibration.String())
			}
			row = append(row, strconv.Itoa(m.Read.Height), strconv.Itoa(m.Read.Width), strconv.Itoa(m.Read.Frames),
				m.Model.String(), string(m.Read.Order), calibration, m.ValidShare.String())
			for _, name := range summarised {
				row = append(row, m.Summary[name.String()].Mean.String(), m.Summary[name.String()].Deviation.String())
			}
		}
		rows = append(rows, append(row, make([]string, len(heading)-len(row))...))
	}
	return atomicfile.Write(path, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}
