package cli

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"quasiview/internal/capture"
)

// readFlags say how to read a capture.
type readFlags struct{ capture.Opener }

func (r *readFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&r.Key, "key", "", "the `NAME` of the array to read, where a file holds several")
	choiceFlag(cmd, &r.Layout, "layout", "the order of the array's axes, where that is ambiguous", capture.Layouts())
	flags.Var(textValue{&r.Size, "HxW"}, "size", "the height and width of a .cod file from an unknown camera")
	flags.BoolVar(&r.Transpose, "transpose", false, "swap row-major and column-major order of the 16 values")
	flags.StringVar(&r.Calibration, "calibration", "", "the `DIR` with A and W for raw intensities (default beside the capture)")
	flags.BoolVar(&r.NoDark, "no-dark", false, "do not subtract the dark frame beside raw intensities")
	flags.Float64Var(&r.Saturation, "saturation", 0, "the raw `VALUE` from which a pixel is invalid (default by camera)")
	flags.BoolVar(&r.Mirror, "mirror", false, "multiply by diag(1, 1, −1, −1) from the left, for reflection set-ups")
	flags.Float64Var(&r.AzimuthOffset, "azimuth-offset", 0, "add `DEGREES` to the azimuth, by turning the matrices")
	flags.IntVar(&r.Bin, "bin", 1, "average `N`×N matrices into one, against noise")
}

func (r *readFlags) registerUltrasound(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&r.Ultrasound, "ultrasound", false, "read (depth, width, frames), even if the shape could be a Mueller image's")
}

func (r *readFlags) check() error {
	if err := r.Check(); err != nil {
		return usageError{err}
	}
	return nil
}

// open also says what is easily overlooked: the calibration, and any warning.
func (p *Program) open(path string, r *readFlags) (*capture.Capture, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	c, err := r.Open(path)
	if err != nil {
		return nil, err
	}
	if c.Info.IsRaw() {
		p.notify(fmt.Sprintf("%s: calibrated with %v", path, c.Info.Calibration))
	}
	for _, warning := range c.Warnings {
		p.warn(path, warning)
	}
	return c, nil
}

func (p *Program) warn(path, warning string) { p.notify(fmt.Sprintf("%s: warning: %s", path, warning)) }

// checkInputs finds a missing capture before any work is spent on the others.
func checkInputs(paths []string) error {
	for _, path := range paths {
		if _, err := os.Stat(path); err != nil {
			_, err = capture.Open(path, capture.Options{}) // which words it
			return err
		}
	}
	return nil
}
