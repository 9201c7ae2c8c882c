package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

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
