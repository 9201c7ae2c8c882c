package cli

import (
	"github.com/spf13/cobra"

	"quasiview/internal/capture"
)

// readFlags say how to read a capture.
type readFlags struct{ capture.Options }

func (r *readFlags) register(*cobra.Command) {}

func (p *Program) open(path string, r *readFlags) (*capture.Capture, error) {
	return capture.Open(path, r.Options)
}
