package pipeline

import (
	"fmt"

	"quasiview/quasisvd"
	"quasiview/weights"
)

// LoadWeights reads the user's own networks.
func LoadWeights(paths []string) (library weights.Library, err error) {
	for _, path := range paths {
		if library, err = library.With(path); err != nil {
			return nil, err
		}
	}
	return library, nil
}

// ChooseModel lets weights imply their model, and refuses weights that a model
// which the user has named would ignore.
func ChooseModel(model quasisvd.Model, named bool, library weights.Library) (quasisvd.Model, error) {
	if len(library) == 0 {
		return model, nil
	}
	first := library[0]
	if !named {
		return first.Network.Model, nil
	}
	if _, found := library.Custom(model); !found {
		return model, fmt.Errorf("%s: the weights are for %v, not %v; give --model %[2]v or other weights",
			first.Path, first.Network.Model, model)
	}
	return model, nil
}
