// Package weights holds the trained networks that ship with the program.
// README.md is their model card, and `make weights` remakes them.
package weights

import (
	"bytes"
	"embed"
	"fmt"
	"sync"

	"quasiview/quasisvd"
)

//go:embed *.npz
var files embed.FS

var loaded struct {
	sync.Mutex
	networks map[string]*quasisvd.Network
}

// Shipped returns the weights of a learned model for size×size matrices. The
// network is shared and must not be changed.
func Shipped(model quasisvd.Model, size int) (*quasisvd.Network, error) {
	if model == quasisvd.LieNNPair && size != 3 {
		size = pairEnsemble
	}
	name := fmt.Sprintf("%v-%d.npz", model.Trained(), size)
	loaded.Lock()
	defer loaded.Unlock()
	if n := loaded.networks[name]; n != nil {
		return n, nil
	}
	data, err := files.ReadFile(name)
	if err != nil {
		return nil, fmt.Errorf("no weights of %v ship for %d×%[2]d matrices; make them with `quasiview train` and give them with --weights",
			model, size)
	}
	n, err := quasisvd.ReadNetwork(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("shipped weights %s: %w", name, err)
	}
	if loaded.networks == nil {
		loaded.networks = map[string]*quasisvd.Network{}
	}
	loaded.networks[name] = n
	return n, nil
}
