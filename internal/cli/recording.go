package cli

import (
	"io"

	"github.com/spf13/cobra"

	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/ultrasound"
)

// addReadingFlags adds the flags of a command that reads both captures and recordings.
func addReadingFlags(cmd *cobra.Command, o *pipeline.Options) {
	for _, s := range o.Settings() {
		addFlag(cmd, s)
	}
}

// openRecording also gives its warnings.
func (p *Program) openRecording(path string, o pipeline.Options) (*ultrasound.Recording, error) {
	r, err := o.OpenRecording(path)
	if err != nil {
		return nil, err
	}
	for _, warning := range r.Warnings {
		p.warn(path, warning)
	}
	return r, nil
}

// describeRecording is `info` for ultrasound.
func (p *Program) describeRecording(path string, o pipeline.Options, asJSON bool) error {
	r, err := o.OpenRecording(path)
	if err != nil {
		return err
	}
	r.Close()
	d := struct {
		pipeline.Info
		Warnings []string `json:"warnings"`
	}{o.Describe(r.Info), append([]string{}, r.Warnings...)}
	facts := d.Facts()
	for _, warning := range d.Warnings {
		facts = append(facts, pipeline.Fact{Name: "warning", Value: warning})
	}
	return report(p, asJSON, d, func(w io.Writer) { printFacts(w, path, facts) })
}
