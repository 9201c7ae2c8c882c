package quasisvd

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
)

const (
	weightFormat  = "quasiview-weights"
	weightVersion = 1
	// MaxSize bounds the size of a network's matrices.
	MaxSize = 1024
	// Trained weights stay below a hundred. Far larger ones could overflow the
	// float32 engines.
	maxWeight = 1e4
)

type weightMeta struct {
	Format     string `json:"format"`
	Version    int    `json:"format_version"`
	Model      Model  `json:"model"`
	Size       int    `json:"size"`
	Provenance string `json:"provenance"`
}

func toFloat32(values []float64) []float32 {
	single := make([]float32, len(values))
	for i, v := range values {
		single[i] = float32(v)
	}
	return single
}

// Digest identifies the weights: the SHA-256 of Parameters as little-endian float32.
func (n *Network) Digest() string {
	sum := sha256.Sum256(ndarray.Bytes(toFloat32(n.parameters)))
	return hex.EncodeToString(sum[:])
}

// Write stores the network as a .npz file, with its weights as float32.
func (n *Network) Write(w io.Writer) error {
	meta, err := json.Marshal(weightMeta{weightFormat, weightVersion, n.Model, n.Size, n.Provenance})
	if err != nil {
		return err
	}
	entries := []npy.Entry{npy.String("meta", string(meta))}
	for _, l := range n.Layers() {
		raw := l.Weight.RawMatrix()
		entries = append(entries,
			npy.Floats(l.Name+"_weight", ndarray.Shape{raw.Rows, raw.Cols}, toFloat32(raw.Data)),
			npy.Floats(l.Name+"_bias", ndarray.Shape{raw.Rows}, toFloat32(l.Bias)))
	}
	return npy.WriteArchive(w, entries...)
}

// ReadNetwork reads a file of the given size that Network.Write stored.
func ReadNetwork(r io.ReaderAt, size int64) (*Network, error) {
	list, err := npy.OpenArchive(r, size)
	if err != nil {
		return nil, err
	}
	arrays := make(map[string]ndarray.Array)
	for _, a := range list {
		arrays[a.Name] = a
	}
	meta, err := readWeightMeta(arrays["meta"])
	if err != nil {
		return nil, err
	}
	// The file must prove its sizes before the network is allocated.
	var stored []ndarray.Array
	for _, s := range (&Network{Model: meta.Model, Size: meta.Size}).shapes() {
		for _, want := range []ndarray.Array{
			{Name: s.name + "_weight", Shape: ndarray.Shape{s.outputs, s.inputs}},
			{Name: s.name + "_bias", Shape: ndarray.Shape{s.outputs}},
		} {
			a := arrays[want.Name]
			if !slices.Equal(a.Shape, want.Shape) || !a.Type.IsReal() || a.CheckSize() != nil {
				return nil, fmt.Errorf("%v needs an array %s of shape %v, which is missing or different; train the weights again",
					meta.Model, want.Name, want.Shape)
			}
			stored = append(stored, a)
		}
	}
	n := NewNetwork(meta.Model, meta.Size)
	n.Provenance = meta.Provenance
	free := n.parameters
	for _, a := range stored {
		values, err := ndarray.Values[float32](a)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", a.Name, err)
		}
		for i, v := range values {
			if free[i] = float64(v); !(math.Abs(free[i]) <= maxWeight) {
				return nil, fmt.Errorf("%s holds %g, but weights must be finite and within ±%g; train again with a lower learning rate",
					a.Name, v, maxWeight)
			}
		}
		free = free[len(values):]
	}
	return n, nil
}

func readWeightMeta(a ndarray.Array) (weightMeta, error) {
	errForeign := errors.New("these are not quasiview weights; use a file that `quasiview train` wrote")
	if a.Type.Kind != ndarray.Text {
		return weightMeta{}, errForeign
	}
	text, err := npy.Text(a)
	if err != nil {
		return weightMeta{}, err
	}
	var meta weightMeta
	err = json.Unmarshal([]byte(text), &meta)
	switch {
	case meta.Format != weightFormat:
		return meta, errForeign
	case meta.Version > weightVersion:
		return meta, fmt.Errorf("the weights have format version %d, and this program reads up to %d; update quasiview",
			meta.Version, weightVersion)
	case err != nil || meta.Version < 1 || !meta.Model.Learned() || meta.Model != meta.Model.Trained() ||
		meta.Size < 2 || meta.Size > MaxSize:
		return meta, errors.New("the weights' meta entry is damaged; train the weights again")
	}
	return meta, nil
}
