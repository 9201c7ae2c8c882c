package cli

import (
	"io"

	"github.com/spf13/cobra"

	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/ultrasound"
)

// describeRecording is `info` for ultrasound.
func (p *Program) describeRecording(path string, o pipeline.Options, asJSON bool) error {
	r, err := ultrasound.Open(path, o.Read.Key)
	if err != nil {
		return err
	}
	r.Close()
	info := pipeline.Unprepared(r.Info)
	return report(p, asJSON, info, func(w io.Writer) { printFacts(w, info.Path, info.Facts()) })
}

// addReadingFlags adds the flags of a command that reads both captures and recordings.
func addReadingFlags(cmd *cobra.Command, o *pipeline.Options) {
	ultrasoundFlag(cmd, o)
	addFlags(cmd, o.Settings()...)
}
