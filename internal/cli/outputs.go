package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"quasiview/internal/atomicfile"
)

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

// prepareFolder makes the folder for an output, and checks it.
func prepareFolder(output string, inputs ...string) error {
	if err := os.MkdirAll(filepath.Dir(output), 0o777); err != nil {
		return fmt.Errorf("cannot make the folder for %s: %w", output, err)
	}
	return atomicfile.Check(output, inputs...)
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

func checkFigure(path string) error { return checkExtension(path, ".png", ".svg") }
