package pipeline

import (
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/mueller/capture"
)

// IsRecording reports whether a file holds an ultrasound stack and nothing that
// could be a Mueller image.
func (o Options) IsRecording(path string) bool {
	if o.Ultrasound {
		return true
	}
	var opened format.Files
	defer opened.Close()
	f, err := opened.Open(path)
	if err != nil || f.Kind == format.TIFF {
		return false
	}
	arrays, err := f.Arrays()
	if chosen, found := format.FindArray(arrays, o.Read.Key); found && o.Read.Key != "" {
		arrays = []ndarray.Array{chosen}
	}
	return err == nil && slices.ContainsFunc(arrays, format.IsStack) && !slices.ContainsFunc(arrays, capture.IsPolarimetric)
}
