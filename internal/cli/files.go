package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"quasiview/internal/export"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/sys/atomicfile"
)

// open also says what is easily overlooked: the calibration, and any warning.
func (p *Program) open(path string, r *pipeline.Opener) (*pipeline.Capture, error) {
	r.Warn = p.warn
	c, err := r.Open(path)
	if err != nil {
		return nil, err
	}
	if c.Info.IsRaw() {
		p.notify(fmt.Sprintf("%s: calibrated with %v", path, c.Info.Calibration))
	}
	p.assume(c.Info)
	for _, warning := range c.Warnings {
		p.warn(path, warning)
	}
	return c, nil
}

// assume says once in a run what was taken for granted: a file's settings, and an order.
func (p *Program) assume(info pipeline.Info) {
	if info.Config.Path != "" && !slices.Contains(p.told, info.Config.Path) {
		p.told = append(p.told, info.Config.Path)
		p.notify("using " + info.Config.String())
	}
	if info.OrderAssumed && !slices.Contains(p.told, "order") {
		p.told = append(p.told, "order")
		p.notify(info.Path + ": " + info.OrderAdvice())
	}
}

func (p *Program) warn(path, warning string) { p.notify(fmt.Sprintf("%s: warning: %s", path, warning)) }

// checkInputs finds a missing capture before any work is spent on the others.
func checkInputs(paths []string) error {
	for _, path := range paths {
		if _, err := os.Stat(path); err != nil {
			_, err = pipeline.Open(path, pipeline.Options{}) // which words it
			return err
		}
	}
	return nil
}

// checkOutputs passes over outputs that were not asked for.
func checkOutputs(inputs []string, outputs ...string) error {
	for i, output := range outputs {
		if output == "" {
			continue
		}
		if slices.ContainsFunc(outputs[:i], func(other string) bool { return filepath.Clean(other) == filepath.Clean(output) }) {
			return usageError{fmt.Errorf("%s is named for two outputs; choose another name for one", output)}
		}
		if err := atomicfile.Check(output, inputs...); err != nil {
			return err
		}
	}
	return nil
}

// wellKnown are the extensions that promise a kind of file.
var wellKnown = strings.Fields(".npy .npz .mat .tif .tiff .cod .h5 .hdf5 .csv .txt .json .xlsx .png .svg .jpg .jpeg .pdf")

// checkExtension refuses a name that promises another kind of file than is written.
func checkExtension(path string, written ...string) error {
	if given := strings.ToLower(filepath.Ext(path)); slices.Contains(wellKnown, given) && !slices.Contains(written, given) {
		return usageError{fmt.Errorf("%s: this output cannot be a %s file; end its name in %s", path, given, strings.Join(written, " or "))}
	}
	return nil
}

func checkFigure(path string) error { return checkExtension(path, export.FigureExtensions()...) }
