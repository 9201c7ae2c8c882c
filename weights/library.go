package weights

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"quasiview/internal/sys/atomicfile"
	"quasiview/quasisvd"
)

// Custom is a network that a user trained.
type Custom struct {
	Path    string
	Network *quasisvd.Network
}

// Library is a user's networks, each of which stands in for the shipped one of
// its model. The empty library has the shipped weights alone.
type Library []Custom

// With returns the library with the weight file at path added, in place of any
// other for the same model.
func (l Library) With(path string) (Library, error) {
	n, err := readFile(path)
	if _, system := errors.AsType[*fs.PathError](err); system {
		err = errors.New(atomicfile.Cause(err) + "; check the name of the weight file")
	}
	if err != nil {
		return l, fmt.Errorf("%s: %w", path, err)
	}
	others := slices.DeleteFunc(slices.Clone(l), func(c Custom) bool { return c.Network.Model == n.Model })
	return append(others, Custom{path, n}), nil
}

func readFile(path string) (*quasisvd.Network, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	return quasisvd.ReadNetwork(file, info.Size())
}

// Custom returns the user's weights for a model, if there are any.
func (l Library) Custom(model quasisvd.Model) (Custom, bool) {
	i := slices.IndexFunc(l, func(c Custom) bool { return c.Network.Model == model.Trained() })
	if i < 0 {
		return Custom{}, false
	}
	return l[i], true
}

// Method returns a model with its weights, checked for size×size matrices.
func (l Library) Method(model quasisvd.Model, size int) (quasisvd.Method, error) {
	method := quasisvd.Method{Model: model}
	if custom, found := l.Custom(model); found {
		method.Network = custom.Network
		if err := method.Check(size); err != nil {
			return method, fmt.Errorf("%s: %w", custom.Path, err)
		}
		return method, nil
	}
	var err error
	if model.Learned() {
		method.Network, err = Shipped(model, size)
	}
	return method, err
}

// ShippedEnsemble is the number of ultrasound frames that shipped weights take.
const ShippedEnsemble = 32

// pairEnsemble is the number of frames that lienn-pair's shipped weights were
// trained at. They serve every block length.
const pairEnsemble = 128

// Ensemble is the number of frames that a learned model's weights were trained at.
func (l Library) Ensemble(model quasisvd.Model) int {
	if custom, found := l.Custom(model); found {
		return custom.Network.Size
	}
	if model == quasisvd.LieNNPair {
		return pairEnsemble
	}
	return ShippedEnsemble
}
